// The constants that describe a container: its phase, what an empty slot holds, and how to
// recognise a resolver and an import. They have a file of their own, so that `values/` and
// `lifecycle/` need not import `container.ts`, which imports them.

import type { Node } from "../plan/node.ts";
import type { ImportSource } from "../plan/origin.ts";
import type { Container } from "./container.ts";

// The phases of a resolver. A resolver only moves down this list, and may skip a phase.

/** `dispose` has not been called. */
export const OPEN = 0;
/** The resolver waits for drains. Everything still works. */
export const DRAINING = 1;
/**
 * The resolver waits for its children and its running factories. `get` throws, but providers work.
 */
export const CLOSING = 2;
/** The disposers run. Providers work, but build no more singletons. */
export const DISPOSING = 3;
/** Nothing works. */
export const DISPOSED = 4;

export type Phase =
  | typeof OPEN
  | typeof DRAINING
  | typeof CLOSING
  | typeof DISPOSING
  | typeof DISPOSED;

// What the slot of a singleton holds when it has no instance.

/** The singleton has not been built, or its factory has failed. */
export const EMPTY = /* @__PURE__ */ Symbol();
/** Its factory is on the call stack. */
export const BUILDING = /* @__PURE__ */ Symbol();
/** Its disposer has been called, or its container is disposed. */
export const GONE = /* @__PURE__ */ Symbol();

export function isInstance(kept: unknown): boolean {
  // Nearly every instance is not a symbol, and then one `typeof` is enough.
  return typeof kept !== "symbol" || kept !== EMPTY && kept !== BUILDING && kept !== GONE;
}

/**
 * The key under which a resolver points at itself. It is registered, so that a second copy of this
 * package can tell a resolver too.
 */
export const SELF: unique symbol = /* @__PURE__ */ Symbol.for("@sheaf/sheaf resolver");

/**
 * The resolver that `value` is, or that it wraps in a Proxy, as Vue's `ref` and `reactive` do. For
 * any other value it gives `undefined`. Reading `value[SELF]` would give another Proxy, so this
 * reads the property's descriptor, which Vue does not wrap.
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
