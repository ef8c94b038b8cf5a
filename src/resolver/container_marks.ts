// The marks of a container's state: its phase, what stands in an empty slot, and how a resolver and
// an import are known. They stand apart so that `values` and `lifecycle` need not import it.

import type { Node } from "../plan/node.ts";
import type { ImportSource } from "../plan/origin.ts";
import type { Container } from "./container.ts";

// How far the disposal of a resolver has got. It only ever rises.

/** The resolver serves every request. */
export const OPEN = 0;
/** It waits for its children and its starts. Only providers work. */
export const CLOSING = 1;
/** Its disposers run. Providers work, but build no more singletons. */
export const DISPOSING = 2;
/** Nothing works. */
export const DISPOSED = 3;

export type Phase = typeof OPEN | typeof CLOSING | typeof DISPOSING | typeof DISPOSED;

// What a container keeps for a singleton in place of an instance.

/** It has not been built, or its build has failed. */
export const EMPTY = /* @__PURE__ */ Symbol();
/** Its factory is on the call stack. */
export const BUILDING = /* @__PURE__ */ Symbol();
/** It has been handed to its disposer, or its container is disposed. */
export const GONE = /* @__PURE__ */ Symbol();

export function isInstance(kept: unknown): boolean {
  // One `typeof` settles it for every instance that is not itself a symbol.
  return typeof kept !== "symbol" || kept !== EMPTY && kept !== BUILDING && kept !== GONE;
}

/**
 * The key under which a resolver points at itself. It is registered, so that a second copy of this
 * package can tell a resolver too.
 */
export const SELF: unique symbol = /* @__PURE__ */ Symbol.for("@sheaf/sheaf resolver");

/**
 * The resolver that `value` is, or that it wraps in a Proxy, as Vue's `ref` and `reactive` do. Such
 * a Proxy wraps what is read through it as well, but leaves property descriptors as they are.
 */
export function unwrapResolver(value: unknown): unknown {
  return Object.getOwnPropertyDescriptor(Object(value), SELF)?.value;
}

/** The source of a binding that `importFrom` made: a node of another resolver. */
export interface Import extends ImportSource {
  readonly node: Node;
  readonly container: Container;
}

/** Where `node` comes from, if it is an import. */
export function importOf(node: Node): Import | undefined {
  const isImport = node.kind === "binding" && node.binding.lifetime === "import";
  return isImport ? node.binding.source as Import : undefined;
}
