// What the compiler infers from targets, dependencies and lists of bindings. Only the compiler reads
// this folder, so nothing loads it at run time.

import type { Binding } from "../binding.ts";
import type { Dependency } from "../dependency.ts";
import type { Bindings } from "../module.ts";
import type { ModuleBinding } from "./module_annotation.ts";

/**
 * The names in `N` that are literals. A wider one, such as `string`, cannot be checked.
 *
 * @internal
 */
export type Literal<N> = N extends string ? Record<never, never> extends Record<N, true> ? never : N
  : never;

/**
 * What a dependency gives.
 *
 * @internal
 */
export type ValueOf<D> = D extends Dependency<infer T> ? T : never;

/**
 * What each of a list of dependencies gives.
 *
 * @internal
 */
export type ValuesOf<D extends readonly unknown[]> = { -readonly [I in keyof D]: ValueOf<D[I]> };

/**
 * The names that a dependency needs.
 *
 * @internal
 */
export type NeedsOf<D> = D extends Dependency<unknown, infer N> ? Literal<N> : never;

/**
 * What the compiler knows of each place in a target.
 *
 * @internal
 */
type PlacesOf<X> = X extends readonly (infer E)[] ? PlacesOf<E>
  : X extends { readonly "~takes"?: infer Takes } ? Takes
  : never;

/**
 * The type that fits every place in a target.
 *
 * @internal
 */
export type Accepted<X> = [PlacesOf<X>] extends [{ accept: (value: infer T) => void }] ? T : never;

/**
 * The binding of target `X` with dependencies `D`.
 *
 * @internal
 */
export type BindingOf<X, D> = [PlacesOf<X>] extends
  [{ name: infer Name extends string; role: infer Role extends string }]
  ? Binding<Name, NeedsOf<D>, Role>
  : never;

/**
 * The decorator of target `X` with dependencies `D`. It provides nothing, and needs its token.
 *
 * @internal
 */
export type DecoratorOf<X, D> = [PlacesOf<X>] extends [{ name: infer Name extends string }]
  ? Binding<never, NeedsOf<X> | NeedsOf<D>, `decorate ${Name}`>
  : never;

/**
 * What a `Module` annotation declares. Its needs stand apart, so that no override removes them.
 *
 * @internal
 */
type Declared<B> = B extends ModuleBinding<infer Provides, infer Needs>
  ? Binding<Provides, never, "plain"> | Binding<never, Needs, `module ${Provides}`>
  : never;

/**
 * The union of the bindings in nested arrays.
 *
 * @internal
 */
export type Flat<B> = B extends Binding ? "~module" extends keyof B ? Declared<B> : B
  : Bindings extends B ? Binding
  : B extends readonly (infer E)[] ? Flat<E>
  : never;

/**
 * The names that a union of bindings provides.
 *
 * @internal
 */
export type Provided<B> = B extends Binding<infer P> ? P : never;

/**
 * What a `dispose` option is given. One that is annotated to take `Taken` need only take the result
 * `R` of the factory `F`. A union of two signatures would leave an inline function with no type for
 * its parameter. `Taken` never stands alone, as a generic disposer may have it inferred wrongly.
 *
 * @internal
 */
export type Disposed<R, T, Taken, F> = [unknown] extends [Taken] ? InstanceOf<R, T>
  : R[] extends Taken[] ? R | Taken & R
  : IsUnread<F> extends true ? Taken & R
  : InstanceOf<R, T>;

/**
 * A factory's type until the compiler has read it. One with unannotated parameters is left for a
 * second pass, and a named disposer must not be judged in the first.
 *
 * @internal
 */
export type Unread<D extends readonly Dependency[], R> = {
  (...args: ValuesOf<D>): R;
  readonly "~unread"?: true;
};

/** Asked this way round, a generic factory is taken to be read. */
type IsUnread<F> = [F] extends [object & { readonly "~unread"?: never }] ? false : true;

/**
 * The factory's result `R`, widened to the target's type `T` where a first value such as `true`,
 * `null` or `[]` says less than a member may come to hold.
 *
 * While either type is generic, the compiler takes `Target` for `unknown`, and so this for `R`.
 */
type InstanceOf<R, T> = [R, T] extends [infer Result, infer Target]
  ? unknown extends Target ? R : Instance<Result, Target>
  : R;

/** A result with nothing to widen keeps its own type, and with that its private members. */
type Instance<R, T> = IsEmptyArray<R> extends true ? ElementOf<T>[]
  : unknown extends R ? R
  : [R] extends [null | undefined] ? T
  : R extends object ? WithLeftOut<Members<R, T> extends Pick<R, keyof R> ? R : Members<R, T>, R, T>
  : R;

/** Only an object literal's members are first values. Those of a class or interface are declared. */
type Members<R, T> = {
  [K in keyof R]: IsEmptyArray<R[K]> extends true ? ElementOf<MemberOf<T, R, K>>[]
    : R extends Record<string, unknown> ? Widened<R[K], MemberOf<T, R, K>>
    : R[K];
};

type Widened<V, T> = unknown extends V ? V
  : [V] extends [null | undefined] ? V | T
  : [V] extends [boolean] ? V | Extract<T, boolean>
  : [V] extends [string] ? string extends T ? V : V | Extract<T, string>
  : [V] extends [number] ? number extends T ? V : V | Extract<T, number>
  : V extends Record<string, unknown> ? WithLeftOut<Members<V, T>, V, T>
  : V;

/** `Own`, with the optional members of `T` that the object literal `R` has left out. */
type WithLeftOut<Own, R, T> = R extends Record<string, unknown>
  ? [LeftOut<R, T>] extends [never] ? Own : Own & Pick<Fitting<T, R>, LeftOut<R, T>>
  : Own;

type LeftOut<R, T> = keyof Fitting<T, R> & Literal<Exclude<keyof Fitting<T, R>, keyof R>>;

/** Those members of the union `T` that `R` is one of. */
type Fitting<T, R> = T extends unknown ? [R] extends [T] ? T : never : never;

type MemberOf<T, R, K> = Fitting<T, R>[K & keyof Fitting<T, R>];

type IsEmptyArray<R> = unknown extends R ? false
  : [R, never[]] extends [never[], R] ? true
  : false;

type ElementOf<T> = T extends Iterable<infer E> ? E : never;
