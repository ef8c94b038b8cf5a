import { show, wrongArgument } from "./arguments.ts";
import type { Binding, Recipe } from "./binding.ts";
import { branchOf, type CallTree, firstResult } from "./call_tree.ts";
import type { Flat } from "./inference.ts";

/**
 * What a module returns: bindings in arrays that may nest. `false`, `null` and `undefined` are
 * skipped. A module annotated with this type opts its resolver out of the compile-time check.
 */
export type Bindings = readonly (Binding | Bindings | false | null | undefined)[];

function notBindings(action: string, position: string, expected: string, item: unknown): TypeError {
  const hint = typeof item === "function"
    ? "call the module, and pass its result"
    : item === undefined
    ? "a module may lack its return, or be in an import cycle"
    : undefined;
  return wrongArgument(action, position, expected, item, hint);
}

/** Lists the bindings in nested arrays, in order. An array met twice is read once. */
export function flatten(bindings: unknown, action: string): Recipe[] {
  if (!Array.isArray(bindings)) throw notBindings(action, "the bindings", "an array", bindings);
  const recipes: Recipe[] = [];
  // A stack of its own, because arrays may nest deeper than calls can.
  const stack: [list: unknown[], next: number][] = [];
  let seen: Set<unknown> | undefined;
  for (let list = bindings, next = 0;; [list, next] = stack.pop()!) {
    while (next < list.length) {
      const item = list[next++];
      if (item?.kind === "binding") {
        recipes.push(item);
      } else if (Array.isArray(item)) {
        if ((seen ??= new Set()).has(item)) continue;
        seen.add(item);
        stack.push([list, next]);
        list = item;
        next = 0;
      } else if (item !== false && item !== null && item !== undefined) {
        const position = [...stack, [list, next] as const].map(([, at]) => `[${at - 1}]`).join("");
        throw notBindings(action, `bindings${position}`, "a binding or an array", item);
      }
    }
    if (!stack.length) return recipes;
  }
}

/** While a module is being called, the results of the calls inside it. */
let underWay: CallTree<Recipe[]> | undefined;

/** Copies a module's bindings. Each carries its call, so a spread or filtered result is still known. */
function claim(name: string, identity: unknown[], listed: readonly Recipe[]): Recipe[] {
  // Copies of one binding share its list of places, unless `without` has changed that.
  const seen = new Set<unknown>();
  const recipes = listed.filter(({ places }) => !seen.has(places) && seen.add(places));
  return recipes.map((recipe, index) => ({
    ...recipe,
    module: recipe.module ?? name,
    original: recipe.original ?? recipe,
    twin: (calls) => firstResult(calls, identity, recipes)[index] ?? recipe,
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
): (...args: Args) => Flat<B>[];
export function defineModule(name: unknown, fn: unknown): (...args: unknown[]) => Binding[] {
  if (typeof name !== "string") throw wrongArgument("define module", "the name", "a string", name);
  if (typeof fn !== "function") {
    throw wrongArgument(`define module ${show(name)}`, "the second argument", "a function", fn);
  }
  const action = `call module ${show(name)}`;
  const module = (...args: unknown[]): Recipe[] => {
    const identity = [module, ...args];
    const outer = underWay;
    // Modules that include each other would otherwise take exponential time.
    const memo = outer ? branchOf(outer, identity, true) : {};
    underWay ??= {};
    try {
      return [...memo.value ??= claim(name, identity, flatten(fn(...args), action))];
    } finally {
      underWay = outer;
    }
  };
  return Object.defineProperty(module, "name", { value: name });
}
