import { show } from "./arguments.ts";

/**
 * The elements of iterators, which give them once but may be asked again. One that threw has none.
 */
const drained = /* @__PURE__ */ new WeakMap<object, unknown[] | undefined>();

/** The elements that a result adds through `allIntoSet`. */
export function elementsOf(value: unknown): Iterable<unknown> {
  const iterable = value as Iterable<unknown> & Partial<Iterator<unknown>>;
  if (typeof iterable?.[Symbol.iterator] !== "function") {
    throw new TypeError(`allIntoSet needs an iterable, but got ${show(value)}`);
  }
  if (!iterable.next) return iterable;
  if (!drained.has(iterable)) {
    // Entered first, so that it is known even if it throws.
    drained.set(iterable, undefined);
    drained.set(iterable, [...iterable]);
  }
  const elements = drained.get(iterable);
  if (elements) return elements;
  throw new TypeError("its iterator has thrown, and cannot start again");
}
