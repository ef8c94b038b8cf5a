// What the compiler infers from targets, dependencies and lists of bindings.

import type { Binding } from "./binding.ts";
import type { Dependency } from "./dependency.ts";
import type { Bindings } from "./module.ts";
import type { ModuleBinding } from "./module_types.ts";

/** The names in `N` that are literals. A wider one, such as `string`, cannot be checked. */
export type Literal<N> = N extends string ? Record<never, never> extends Record<N, true> ? never : N
  : never;

/** What a dependency gives. */
export type ValueOf<D> = D extends Dependency<infer T> ? T : never;

/** What each of a list of dependencies gives. */
export type ValuesOf<D extends readonly unknown[]> = { -readonly [I in keyof D]: ValueOf<D[I]> };

/** The names that a dependency needs. */
export type NeedsOf<D> = D extends Dependency<unknown, infer N> ? Literal<N> : never;

/**
 * What the compiler knows of each place in a target.
 *
 * @internal
 */
export type PlacesOf<X> = X extends readonly (infer E)[] ? PlacesOf<E>
  : X extends { readonly "~takes"?: infer Takes } ? Takes
  : never;

/** The type that fits every place in a target. */
export type Accepted<X> = [PlacesOf<X>] extends [{ accept: (value: infer T) => void }] ? T : never;

/** The binding of target `X` with dependencies `D`. */
export type BindingOf<X, D> = [PlacesOf<X>] extends
  [{ name: infer Name extends string; role: infer Role extends string }]
  ? Binding<Name, NeedsOf<D>, Role>
  : never;

/** The decorator of target `X` with dependencies `D`. It provides nothing, and needs its token. */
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

/** The union of the bindings in nested arrays. */
export type Flat<B> = B extends Binding ? "~module" extends keyof B ? Declared<B> : B
  : Bindings extends B ? Binding
  : B extends readonly (infer E)[] ? Flat<E>
  : never;

/** The names that a union of bindings provides. */
export type Provided<B> = B extends Binding<infer P> ? P : never;
