import type { Factory } from "../wiring/binding_data.ts";
import type { Getter } from "./getter.ts";
import type { Maker } from "./maker.ts";

/**
 * Makes the function that gets each dependency and calls `factory` with them. Short lists of
 * arguments are spelled out, which spares an array for each call.
 */
export function callWith(factory: Factory, deps: readonly Getter[]): Maker {
  const { 0: a, 1: b, 2: c } = deps;
  if (!a) return () => factory();
  if (!b) return (container) => factory(a.get(container));
  if (!c) return (container) => factory(a.get(container), b.get(container));
  if (deps.length === 3) {
    return (container) => factory(a.get(container), b.get(container), c.get(container));
  }
  return (container) => {
    // An indexed loop takes less of the stack than `map` or `for…of`, and a long chain needs that.
    const args = new Array(deps.length);
    for (let i = 0; i < args.length; i++) args[i] = deps[i]?.get(container);
    return factory(...args);
  };
}
