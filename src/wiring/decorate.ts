import type { Dependency } from "./dependency.ts";
import { bindFactory } from "./factory_binding.ts";
import type { Accepted, DecoratorOf, ValuesOf } from "./inference.ts";
import { toSinglePlace } from "./place_data.ts";
import type { Place } from "./target.ts";

/**
 * Wraps whichever binding wins a token or a map entry. `fn` is given that value and then `deps`.
 * Several decorators nest in list order, the first innermost.
 *
 * Over a transient, `fn` runs on each request. Over anything that lasts, it runs once in the
 * resolver that declares the decorator. Its result is never disposed.
 *
 * @example
 * ```ts
 * import { createResolver, decorate, token, value } from "@sheaf/sheaf";
 * import { assertEquals } from "@std/assert";
 *
 * const Greet = token("Greet").of<(name: string) => string>();
 * const app = createResolver([
 *   value(Greet, (name) => `Hello, ${name}`),
 *   decorate(Greet, [], (greet) => (name) => `${greet(name)}!`),
 * ]);
 * assertEquals(app.get(Greet)("world"), "Hello, world!");
 * ```
 */
export function decorate<
  const X extends Place<never, string, "plain">,
  const D extends readonly Dependency[],
  F extends (value: Accepted<X>, ...args: ValuesOf<D>) => Accepted<X>,
>(target: X, deps: D, fn: F): DecoratorOf<X, D[number]> {
  const place = toSinglePlace(target, "call decorate", "the target");
  return bindFactory("decorator", [place], deps, fn) as never;
}
