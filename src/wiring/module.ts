import { show, wrongArgument } from "./arguments.ts";
import type { Binding } from "./binding.ts";
import type { BindingData } from "./binding_data.ts";
import { flatten } from "./flatten.ts";
import type { Flat } from "./inference.ts";
import { callModule } from "./module_calls.ts";
import type { DefinedModule } from "./module_types.ts";

/**
 * What a module returns: bindings in arrays that may nest. `false`, `null` and `undefined` are
 * skipped. A module annotated with this type opts its resolver out of the compile-time check.
 */
export type Bindings = readonly (Binding | Bindings | false | null | undefined)[];

/**
 * Copies a module's bindings. Each carries its call, so a spread or filtered result is still known.
 */
function label(name: string, call: unknown[], bindings: readonly BindingData[]): BindingData[] {
  // Copies of one binding share its list of places, unless `without` has changed that.
  const seen = new Set<unknown>();
  const result = bindings.filter(({ places }) => !seen.has(places) && seen.add(places));
  return result.map((listed, index) => ({
    ...listed,
    module: listed.module ?? name,
    original: listed.original ?? listed,
    listing: { call, result, index, listed },
  }));
}

/**
 * Names a module for messages and drawings. Calls with the same arguments (by `Object.is`) count
 * once in a resolver, so each feature can include the modules that it needs.
 *
 * @example
 * ```ts
 * import { createResolver, defineModule, token, value } from "@sheaf/sheaf";
 * import { assertEquals } from "@std/assert";
 *
 * const Port = token("Port").of<number>();
 * const network = defineModule("network", (port: number) => [value(Port, port)]);
 * assertEquals(createResolver([network(80), network(80)]).get(Port), 80);
 * ```
 */
export function defineModule<Args extends unknown[], B extends Bindings>(
  name: string,
  fn: (...args: Args) => B,
): DefinedModule<Args, Flat<B>> {
  if (typeof name !== "string") throw wrongArgument("define module", "the name", "a string", name);
  if (typeof fn !== "function") {
    throw wrongArgument(`define module ${show(name)}`, "the second argument", "a function", fn);
  }
  const attempt = `call module ${show(name)}`;
  const module = (...args: Args): BindingData[] => {
    const call = [module, ...args];
    return [...callModule(name, call, () => label(name, call, flatten(fn(...args), attempt)))];
  };
  return Object.defineProperty(module, "name", { value: name }) as never;
}
