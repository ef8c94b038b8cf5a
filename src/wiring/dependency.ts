import { type DeferredKind, type DependencyData, toDependency } from "./dependency_data.ts";
import { type MapToken, toToken } from "./token.ts";

/**
 * What a factory or `get` may ask for, to receive a `T`. `Needs` holds the names that must be
 * bound.
 */
export interface Dependency<T = unknown, Needs extends string = string> {
  /** A token's kind, or the name of the function that made it. */
  readonly kind:
    | "token"
    | "set"
    | "map"
    | "optional"
    | "firstOf"
    | "provider"
    | "lazy"
    | "asyncProvider"
    | "providerMap"
    | "scope"
    | "disposalSignal";
  /** For the compiler only; absent at run time. */
  readonly "~gives"?: { readonly value: T; readonly needs: Needs };
}

function wrap(kind: "optional" | DeferredKind, dep: unknown): DependencyData {
  return { kind, dep: toDependency(dep, `call ${kind}`) };
}

/**
 * Asks for `dep`, or `undefined` if nothing binds it.
 *
 * @example
 * ```ts
 * import { createResolver, optional, token } from "@sheaf/sheaf";
 * import { assertEquals } from "@std/assert";
 *
 * const Port = token("Port").of<number>();
 * assertEquals(createResolver([]).get(optional(Port)), undefined);
 * ```
 */
export function optional<T>(dep: Dependency<T>): Dependency<T | undefined, never> {
  return wrap("optional", dep);
}

/**
 * Asks for `dep` if it is bound, else for `otherwise`. The other one is not built.
 *
 * @example
 * ```ts
 * import { createResolver, firstOf, qualified, token, value } from "@sheaf/sheaf";
 * import { assertEquals } from "@std/assert";
 *
 * const Port = token("Port").of<number>();
 * const app = createResolver([value(Port, 80)]);
 * assertEquals(app.get(firstOf(qualified(Port, "admin"), Port)), 80);
 * ```
 */
export function firstOf<T, U, A extends string, B extends string>(
  dep: Dependency<T, A>,
  otherwise: Dependency<U, B>,
): Dependency<T | U, `${A} | ${B}`> {
  const data: DependencyData = {
    kind: "firstOf",
    dep: toDependency(dep, "call firstOf", "the first argument"),
    otherwise: toDependency(otherwise, "call firstOf", "the second argument"),
  };
  return data;
}

/**
 * Asks for a function that resolves `dep` on each call. It may close a cycle.
 *
 * @example
 * ```ts
 * import { createResolver, provider, token, transient } from "@sheaf/sheaf";
 * import { assertEquals } from "@std/assert";
 *
 * let count = 0;
 * const Id = token("Id").of<number>();
 * const nextId = createResolver([transient(Id, [], () => ++count)]).get(provider(Id));
 * assertEquals([nextId(), nextId()], [1, 2]);
 * ```
 */
export function provider<T, N extends string>(dep: Dependency<T, N>): Dependency<() => T, N> {
  return wrap("provider", dep);
}

/**
 * Asks for a function that resolves `dep` on its first call and remembers it. Each injection has a
 * memory of its own. It may close a cycle.
 *
 * @example
 * ```ts
 * import { createResolver, lazy, token, transient } from "@sheaf/sheaf";
 * import { assertEquals } from "@std/assert";
 *
 * let count = 0;
 * const Id = token("Id").of<number>();
 * const id = createResolver([transient(Id, [], () => ++count)]).get(lazy(Id));
 * assertEquals([id(), id()], [1, 1]);
 * ```
 */
export function lazy<T, N extends string>(dep: Dependency<T, N>): Dependency<() => T, N> {
  return wrap("lazy", dep);
}

/**
 * Asks for a function that resolves `dep` as `getAsync` does. It may close a cycle.
 *
 * @example
 * ```ts
 * import { asyncProvider, asyncSingleton, createResolver, token } from "@sheaf/sheaf";
 * import { assertEquals } from "@std/assert";
 *
 * const Port = token("Port").of<number>();
 * const app = createResolver([asyncSingleton(Port, [], () => Promise.resolve(80))]);
 * const port = app.get(asyncProvider(Port));
 * assertEquals(await port(), 80);
 * ```
 */
export function asyncProvider<T, N extends string>(
  dep: Dependency<T, N>,
): Dependency<() => Promise<T>, N> {
  return wrap("asyncProvider", dep);
}

/**
 * Asks for a map of providers, so that no entry is built until it is called. It may close a cycle.
 *
 * @example
 * ```ts
 * import { createResolver, intoMap, providerMap, token, transient } from "@sheaf/sheaf";
 * import { assertEquals } from "@std/assert";
 *
 * const Pages = token("Pages").mapOf<string, string>();
 * const app = createResolver([transient(intoMap(Pages, "/"), [], () => "Home")]);
 * assertEquals(app.get(providerMap(Pages)).get("/")?.(), "Home");
 * ```
 */
export function providerMap<K, V>(map: MapToken<K, V>): Dependency<ReadonlyMap<K, () => V>, never> {
  return wrap("providerMap", toToken(map, "call providerMap", "the argument", "map"));
}

/**
 * Asks for a signal that aborts as soon as disposal is asked of the resolver from which the
 * consumer takes its dependencies, or of an ancestor. It lets a slow start or a background loop
 * give up.
 *
 * @example
 * ```ts
 * import { createResolver, disposalSignal } from "@sheaf/sheaf";
 * import { assert } from "@std/assert";
 *
 * const app = createResolver([]);
 * const signal = app.get(disposalSignal());
 * await app.dispose();
 * assert(signal.aborted);
 * ```
 */
export function disposalSignal(): Dependency<AbortSignal, never> {
  return { kind: "disposalSignal" };
}
