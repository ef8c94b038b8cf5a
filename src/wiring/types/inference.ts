// What the compiler infers from targets, dependencies and lists of bindings. Only the compiler reads
// this folder, so nothing loads it at run time.

import type { Binding } from "../binding.ts";
import type { Dependency } from "../dependency.ts";
import type { Bindings } from "../module.ts";
import type { ModuleBinding } from "./module_annotation.ts";

/**
 * The names in `N` that are literal types. A wider name, such as `string`, cannot be checked.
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
 * The type of a binding with the target `X` and the dependencies `D`.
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
 * The bindings that a `Module` annotation stands for. Its needs get a binding of their own, so that
 * they still count when an override replaces one of the names that the module provides.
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
 * The type of the instance that a `dispose` or `drain` option is given. `R` is the result of the
 * factory `F`, `T` is the target's type, and `Taken` is the option's annotated parameter, if any.
 *
 * The branches, in order:
 *
 * - `{ dispose: (db) => db.close() }` has no annotation, and gets `InstanceOf<R, T>`.
 * - `{ dispose: closePool }` need only accept the factory's result `R`, even if `T` is wider.
 * - With a factory such as `(url) => connect(url)`, `R` is not known in the compiler's first pass,
 *   so any annotation passes for the time being.
 * - Any other annotation is compared with `InstanceOf<R, T>`, and the compiler reports the
 *   mismatch.
 *
 * A union of two signatures would be simpler, but would leave an inline function's parameter
 * without a type. `Taken` is always joined with `R`, because it may be inferred wrongly for a
 * generic disposer.
 *
 * @internal
 */
export type Disposed<R, T, Taken, F> = [unknown] extends [Taken] ? InstanceOf<R, T>
  : R[] extends Taken[] ? R | Taken & R
  : IsUnread<F> extends true ? Taken & R
  : InstanceOf<R, T>;

/**
 * The default type of a factory, which holds until the compiler has read the real one. A factory
 * with unannotated parameters is read only in a second pass, and a named disposer must not be
 * rejected in the first.
 *
 * @internal
 */
export type Unread<D extends readonly Dependency[], R> = {
  (...args: ValuesOf<D>): R;
  readonly "~unread"?: true;
};

/**
 * Whether `F` is still `Unread`. The test is written this way round so that a generic `F` counts as
 * read.
 */
type IsUnread<F> = [F] extends [object & { readonly "~unread"?: never }] ? false : true;

/**
 * The factory's result `R`, widened towards the target's type `T` where an initial value says too
 * little. After `() => ({ isOpen: true, jobs: [] })`, a disposer must be able to set `isOpen` to
 * `false`, and to read the jobs that were added.
 *
 * While either type is generic, the compiler takes `Target` for `unknown`, so the result is `R`.
 */
type InstanceOf<R, T> = [R, T] extends [infer Result, infer Target]
  ? unknown extends Target ? R : Instance<Result, Target>
  : R;

/**
 * Widens `[]`, `null`, `undefined` and the members of an object literal. A result with nothing to
 * widen keeps its own type, and so a class keeps its private members.
 */
type Instance<R, T> = IsEmptyArray<R> extends true ? ElementOf<T>[]
  : unknown extends R ? R
  : [R] extends [null | undefined] ? T
  : R extends object ? WithLeftOut<Members<R, T> extends Pick<R, keyof R> ? R : Members<R, T>, R, T>
  : R;

/**
 * Widens each member of an object literal. A class or an interface has declared its members' types,
 * so only its empty arrays are widened.
 */
type Members<R, T> = {
  [K in keyof R]: IsEmptyArray<R[K]> extends true ? ElementOf<MemberOf<T, R, K>>[]
    : R extends Record<string, unknown> ? Widened<R[K], MemberOf<T, R, K>>
    : R[K];
};

/**
 * The type `V` of a member's initial value, joined with the like values that its declared type `T`
 * allows.
 */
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

/** The members of the union `T` to which `R` is assignable. */
type Fitting<T, R> = T extends unknown ? [R] extends [T] ? T : never : never;

type MemberOf<T, R, K> = Fitting<T, R>[K & keyof Fitting<T, R>];

type IsEmptyArray<R> = unknown extends R ? false
  : [R, never[]] extends [never[], R] ? true
  : false;

type ElementOf<T> = T extends Iterable<infer E> ? E : never;
