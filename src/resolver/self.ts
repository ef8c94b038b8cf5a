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
