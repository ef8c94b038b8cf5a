// The compile-time check. It compares unions of names and never recurses over a tuple, which keeps
// its cost linear in the number of bindings.

import type { Binding } from "./binding.ts";
import type { Dependency } from "./dependency.ts";
import type { Bindings } from "./module.ts";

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
export type PlacesOf<X> = X extends readonly (infer E)[] ? PlacesOf<E>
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
 * The union of the bindings in nested arrays.
 *
 * @internal
 */
export type Flat<B> = B extends Binding ? B
  : Bindings extends B ? Binding
  : B extends readonly (infer E)[] ? Flat<E>
  : never;

/**
 * The names that a union of bindings provides.
 *
 * @internal
 */
export type Provided<B> = B extends Binding<infer P> ? P : never;

/** The names that bindings hold in a role. */
type InRole<B, Role extends string> = B extends Binding<string, string, infer R>
  ? R extends `${Role} ${infer Name}` ? Name : never
  : never;

/** The names that bindings provide other than as fallbacks. */
type Firm<B> = B extends unknown ? Exclude<Provided<B>, InRole<B, "fallback">> : never;

/** The needs of the bindings that nothing replaces. */
type LiveNeeds<B, Overridden, Bound> = B extends Binding<infer P, infer N> ? [
    | Extract<Exclude<P, InRole<B, "override">>, Overridden>
    | Extract<InRole<B, "fallback">, Bound>,
  ] extends [never] ? Literal<N>
  : never
  : never;

/** Whether `Names` holds one of the alternatives in `N`, which `firstOf` writes as `A | B`. */
type Met<N, Names> = N extends Names ? true
  : N extends `${infer A} | ${infer B}` ? A extends Names ? true : Met<B, Names>
  : false;

type Unmet<N, Names> = N extends string ? Met<N, Names> extends true ? never : N : never;

/**
 * Nothing if `Names` meets every need; else a type that no argument has, and that the compiler's
 * error spells out.
 *
 * @internal
 */
export type Meets<Needs, Names> = string extends Names ? unknown
  : [Unmet<Needs, Names>] extends [never] ? unknown
  : { [N in Unmet<Needs, Names> as `Missing binding: ${N}`]: never };

/**
 * Checks the bindings `B` of a resolver that inherits `Names`.
 *
 * @internal
 */
export type Checked<B, Names> = Meets<
  LiveNeeds<Flat<B>, InRole<Flat<B>, "override">, Names | Firm<Flat<B>>>,
  Names | Provided<Flat<B>>
>;

/**
 * Makes a resolver fit where fewer names are asked for. With names that are not literals this is
 * empty, so such a resolver fits anywhere, and any other fits in its place.
 *
 * @internal
 */
export type Bound<Names extends string> = {
  readonly [_ in string extends Names ? never : "names"]?: Record<Names, true>;
};

/**
 * What a `dispose` option is given: the factory's result `R`, except that an empty array, whose type
 * is `never[]`, has the elements of the target's type `T`.
 *
 * While either type is generic, the compiler takes `Target` for `unknown`, and so this for `R`.
 *
 * @internal
 */
export type InstanceOf<R, T> = [R, T] extends [infer Result, infer Target]
  ? unknown extends Target ? R : Filled<Result, Target>
  : R;

type Filled<R, T> = IsEmptyArray<R> extends true ? ElementOf<T>[]
  : true extends { [K in keyof R]: IsEmptyArray<R[K]> }[keyof R]
    ? { [K in keyof R]: IsEmptyArray<R[K]> extends true ? ElementOf<FieldOf<T, K>>[] : R[K] }
  : R;

type IsEmptyArray<R> = unknown extends R ? false
  : [R, never[]] extends [never[], R] ? true
  : false;

type ElementOf<T> = T extends Iterable<infer E> ? E : never;

type FieldOf<T, K> = T extends unknown ? T[K & keyof T] : never;
