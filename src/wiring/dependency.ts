// What a factory may ask for: the functions that say so, and the data that they make.

import { type Unchecked, wrongArgument } from "./arguments.ts";
import type { BindingData } from "./binding_data.ts";
import { isToken, type MapToken, type TokenData, toToken } from "./token.ts";

/**
 * What a factory or `get` may ask for, to receive a `T`. `Needs` holds the names that must be
 * bound.
 *
 * @category Dependencies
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
  /** @ignore For the compiler only; absent at run time. */
  readonly "~gives"?: { readonly value: T; readonly needs: Needs };
}

function wrap(kind: "optional" | DeferredKind, dep: unknown): DependencyData {
  return { kind, dep: toDependency(dep, `call ${kind}`) };
}

/**
 * Asks for `dep`, or `undefined` if nothing binds it.
 *
 * @category Dependencies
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
 * Asks for `dep` if it is bound, else for `otherwise`. Only the chosen dependency is built.
 *
 * @category Dependencies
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
 * Asks for a function that resolves `dep` on each call. It allows a circular dependency.
 *
 * @category Dependencies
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
 * Asks for a function that resolves `dep` on its first call and remembers it. Each consumer has its
 * own cache. It allows a circular dependency.
 *
 * @category Dependencies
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
 * Asks for a function that resolves `dep` as `getAsync` does. It allows a circular dependency.
 *
 * @category Dependencies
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
 * Asks for a map of providers, so that no entry is built until its provider is called. It allows a
 * circular dependency.
 *
 * @category Dependencies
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
 * Asks for a signal that tells a slow factory or a background loop to stop. It aborts when the
 * consumer's resolver closes, which is after `dispose()` has drained it.
 *
 * A singleton that has a `drain` gets a signal of its own. That signal aborts earlier, just before
 * the singleton's `drain` is called.
 *
 * @category Dependencies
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

export type DeferredKind = "provider" | "lazy" | "asyncProvider" | "providerMap";

export interface ScopeData {
  readonly kind: "scope";
  readonly inputs: readonly TokenData[];
  /** Those of the inputs first. Read them with `bindingsOfScope`. */
  readonly bindings: readonly BindingData[];
  /** Takes the place of `bindings` if one of them has a `drain`. */
  readonly bindingsWithDrain?: readonly BindingData[];
  /** The bindings in the arrays that the user gave. */
  readonly listed: unknown;
  /** The tokens that the consumer uses and the scope does not bind, which must be inherited. */
  readonly needs: readonly TokenData[];
  /** Every token that the consumer may get from the scope. */
  readonly offers: readonly TokenData[];
}

export function bindingsOfScope(scope: ScopeData): readonly BindingData[] {
  return scope.bindingsWithDrain ?? scope.bindings;
}

export type DependencyData =
  | TokenData
  | { readonly kind: "optional"; readonly dep: DependencyData }
  | { readonly kind: "firstOf"; readonly dep: DependencyData; readonly otherwise: DependencyData }
  | { readonly kind: DeferredKind; readonly dep: DependencyData }
  | ScopeData
  | { readonly kind: "disposalSignal" };

const OTHER_KINDS: readonly unknown[] = [
  "optional",
  "firstOf",
  "provider",
  "lazy",
  "asyncProvider",
  "providerMap",
  "scope",
  "disposalSignal",
];

export function isDependency(value: unknown): value is DependencyData {
  return isToken(value) || OTHER_KINDS.includes((value as Unchecked)?.kind);
}

/** Returns `value` if it is a dependency. */
export function toDependency(
  value: unknown,
  attempt: string,
  position = "the dependency",
): DependencyData {
  if (isDependency(value)) return value;
  throw notADependency(attempt, position, value);
}

export function notADependency(attempt: string, position: string, value: unknown): TypeError {
  return wrongArgument(attempt, position, "a token or a dependency", value);
}

/** What a message calls a dependency. */
export function nameOfDependency(dep: DependencyData): string {
  if (isToken(dep)) return dep.name;
  if (dep.kind === "firstOf") return nameOfDependency(dep.otherwise);
  return "dep" in dep ? nameOfDependency(dep.dep) : dep.kind;
}

/** Whether `dep` is a scope, or has one inside, as `lazy(scope(…))` does. */
export function mentionsScope(dep: DependencyData): boolean {
  if (dep.kind === "firstOf" && mentionsScope(dep.otherwise)) return true;
  return "dep" in dep ? mentionsScope(dep.dep) : dep.kind === "scope";
}
