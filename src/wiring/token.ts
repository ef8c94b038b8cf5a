// The `wiring` folder has what users write: tokens, targets, dependencies, bindings and modules.
// All of these are plain data. The folder builds nothing, and imports only `shared`. This file has
// the tokens.

import { show, type Unchecked, wrongArgument } from "./arguments.ts";
import type { Dependency } from "./dependency.ts";
import type { Place } from "./target.ts";

/**
 * The key for one value of type `T`. One binding provides the value, and others depend on the token.
 *
 * @category Tokens
 */
export interface Token<T, Name extends string = string>
  extends Dependency<T, Name>, Place<T, Name, "plain"> {
  /** Tells a plain token from a set or map token. */
  readonly kind: "token";
  /** The name used in messages and by the compile-time check. */
  readonly name: Name;
}

/**
 * The key for a set to which any module may contribute.
 *
 * @category Tokens
 */
export interface SetToken<T, Name extends string = string>
  extends Dependency<ReadonlySet<T>, never> {
  /** Tells a set token from a plain or map token. */
  readonly kind: "set";
  /** The name used in messages. */
  readonly name: Name;
  /** @ignore For the compiler only; absent at run time. */
  readonly "~element"?: (element: T) => void;
}

/**
 * The key for a map to which any module may contribute.
 *
 * @category Tokens
 */
export interface MapToken<K, V, Name extends string = string>
  extends Dependency<ReadonlyMap<K, V>, never> {
  /** Tells a map token from a plain or set token. */
  readonly kind: "map";
  /** The name used in messages. */
  readonly name: Name;
  /** @ignore For the compiler only; absent at run time. */
  readonly "~entry"?: (key: K, value: V) => void;
}

/**
 * What `token(name)` returns. Call one of its methods with a type to get the token.
 *
 * @category Tokens
 */
export interface TokenBuilder<Name extends string> {
  /** Makes a token for one value. */
  of<T>(): Token<T, Name>;
  /** Makes a token that resolves to a `ReadonlySet<T>`. */
  setOf<T>(): SetToken<T, Name>;
  /** Makes a token that resolves to a `ReadonlyMap<K, V>`. Keys compare as a `Map`'s do. */
  mapOf<K, V>(): MapToken<K, V, Name>;
}

/**
 * A token of any kind and type.
 *
 * @internal
 */
export interface AnyToken {
  /** Whether it stands for one value, a set or a map. */
  readonly kind: "token" | "set" | "map";
  /** The name used in messages. */
  readonly name: string;
}

/** A token with the fields that only this package reads. */
export interface TokenData extends AnyToken {
  readonly id: number;
  /** For a qualified token, the unqualified one. */
  readonly base: TokenData | undefined;
  /**
   * Makes a qualified token. It is the function of the copy of this package that made the token, so
   * that `qualified` gives the same token in every copy.
   */
  readonly qualify: (token: TokenData, qualifier: string | number) => TokenData;
}

let lastId = 0;

/**
 * A serial number, by which hash tables place a token or a binding. It wraps around, so that it
 * stays a small integer, which engines handle fastest.
 */
export function nextId(): number {
  lastId = (lastId + 1) & 0x1fffffff;
  return lastId;
}

function createToken(kind: AnyToken["kind"], name: string, base?: TokenData): TokenData {
  return Object.freeze({ kind, name, id: nextId(), base, qualify });
}

/**
 * The set that `atStart` targets. Each copy of this package has its own object for it, and they
 * recognize each other by the id -1.
 */
export const AT_START: TokenData = {
  kind: "set",
  name: "atStart",
  id: -1,
  base: undefined,
  qualify,
};

/** Maps another copy's `AT_START` to this copy's. Any other token is returned as it is. */
export function ownToken(token: TokenData): TokenData {
  return token.id === AT_START.id ? AT_START : token;
}

const variants = /* @__PURE__ */ new WeakMap<TokenData, Map<unknown, TokenData>>();

function qualify(token: TokenData, qualifier: string | number): TokenData {
  const known = variants.get(token) ?? new Map<unknown, TokenData>();
  const variant = known.get(qualifier) ??
    createToken(token.kind, `${token.name}:${qualifier}`, token.base ?? token);
  known.set(qualifier, variant);
  variants.set(token, known);
  return variant;
}

/** The hint for a token that has the same name as a bound token, but is a different object. */
export function namesakeHint({ name, base }: TokenData): string {
  return `a different token named ${show(name)} is bound. ` +
    `If token(${show(base?.name ?? name)}) is written twice, keep one and import it. ` +
    "Otherwise a file has run again, or a package is installed twice";
}

export function isToken(value: unknown): value is TokenData {
  const kind = (value as Unchecked)?.kind;
  return kind === "token" || kind === "set" || kind === "map";
}

/** Returns `value` if it is a token, and of `kind` if one is given. */
export function toToken(
  value: unknown,
  attempt: string,
  position: string,
  kind?: AnyToken["kind"],
): TokenData {
  if (isToken(value) && (!kind || value.kind === kind)) return value;
  const expected = kind ? `a ${kind === "token" ? "plain" : kind} token` : "a token";
  throw wrongArgument(attempt, position, expected, value);
}

/** Returns the tokens in an array. `noun` is what a message calls one of them. */
export function toTokens(
  list: unknown,
  attempt: string,
  noun: string,
  kind?: AnyToken["kind"],
): TokenData[] {
  if (!Array.isArray(list)) throw wrongArgument(attempt, `the ${noun}s`, "an array", list);
  return Array.from(list, (each, i) => toToken(each, attempt, `the ${noun} at index ${i}`, kind));
}

/**
 * Begins a token, which `.of()`, `.setOf()` or `.mapOf()` finishes. Tokens are compared by
 * identity, so two tokens with one name are different. Declare each token once, and import it. A
 * token that a file does not export is private to that file.
 *
 * @category Tokens
 * @example
 * ```ts
 * import { token } from "@sheaf/sheaf";
 *
 * const Port = token("Port").of<number>();
 * const Hosts = token("Hosts").setOf<string>();
 * const Limits = token("Limits").mapOf<string, number>();
 * ```
 */
export function token<Name extends string>(name: Name): TokenBuilder<Name>;
export function token(name: unknown): unknown {
  if (typeof name !== "string") throw wrongArgument("make token", "the name", "a string", name);
  return {
    kind: "name",
    of: () => createToken("token", name),
    setOf: () => createToken("set", name),
    mapOf: () => createToken("map", name),
  };
}

/**
 * A token like `T` under another name.
 *
 * @internal
 */
export type Renamed<T, Name extends string> = T extends Token<infer V> ? Token<V, Name>
  : T extends SetToken<infer V> ? SetToken<V, Name>
  : T extends MapToken<infer K, infer V> ? MapToken<K, V, Name>
  : never;

/**
 * Gives a variant of a token, with the same kind and type, named `Name:qualifier`. The same
 * qualifier always gives the same token.
 *
 * @category Tokens
 * @example
 * ```ts
 * import { qualified, token } from "@sheaf/sheaf";
 * import { assertStrictEquals } from "@std/assert";
 *
 * const Port = token("Port").of<number>();
 * assertStrictEquals(qualified(Port, "admin"), qualified(Port, "admin"));
 * ```
 */
export function qualified<T extends AnyToken, Q extends string | number>(
  token: T,
  qualifier: Q,
): Renamed<T, `${T["name"]}:${Q}`> {
  const from = toToken(token, "call qualified", "the first argument");
  if (typeof qualifier !== "string" && typeof qualifier !== "number") {
    throw wrongArgument("call qualified", "the qualifier", "a string or a number", qualifier);
  }
  // A token from an older copy has no such function.
  return (from.qualify ?? qualify)(from, qualifier) as never;
}
