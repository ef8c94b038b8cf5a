// Modules: `defineModule`, `checked`, and the reading of the nested arrays that modules return.

import { reasonOf } from "../shared/error_text.ts";
import { plain, show, type Unchecked, wrongArgument } from "./arguments.ts";
import type { Binding } from "./binding.ts";
import {
  type BindingData,
  branchOf,
  type CallTree,
  FORMAT,
  FORMAT_WITH_DRAIN,
} from "./binding_data.ts";
import type { Flat, Literal, Provided } from "./types/inference.ts";
import type { DefinedModule } from "./types/module_annotation.ts";

/**
 * What a module returns: bindings in arrays that may nest. `false`, `null` and `undefined` are
 * skipped.
 *
 * Let the compiler infer a module's return type. Annotating a module with this type turns off the
 * compile-time check for the whole resolver.
 *
 * @category Modules
 */
export type Bindings = readonly (Binding | Bindings | false | null | undefined)[];

/**
 * Copies the bindings that one call of a module returned, and marks each copy with the module's
 * name and the call. The mark is on each binding, so it survives when the user spreads or filters
 * the result.
 */
function label(name: string, call: unknown[], bindings: readonly BindingData[]): BindingData[] {
  // Drop repeats. Copies of one binding share its array of places, unless `without` has changed it.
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
 * Gives a module a name, which messages and drawings show. Calls with the same arguments (by
 * `Object.is`) are deduplicated in a resolver, so each feature can list the modules that it needs.
 *
 * @category Modules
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

/**
 * The type of `this` for `checked`: `unknown`, or the text that the compiler's error then shows.
 *
 * If the argument is not a list of bindings, as in `checked([env.URL && remote()])`, the compiler
 * sets `B` to its constraint. The key `~refused` tells that constraint from a list that is
 * annotated as `Bindings`. Such a `B` passes here, so that the compiler's error points at the wrong
 * element.
 *
 * @internal
 */
type Checkable<B> = true extends HasAny<B> ? "Not checked: a binding or a module has the type any"
  : "~refused" extends keyof B ? unknown
  : AllLiteral<Provided<Flat<B>>>;

/** `unknown` if every name is a literal type. A list annotated as `Bindings` provides `string`. */
type AllLiteral<Names> = [Names] extends [Literal<Names>] ? unknown
  : "Not checked: a module is annotated as Bindings, or a bound token's name is not a literal";

/** Whether `B`, or an element at any depth, is `any`. Only `any` passes `0 extends 1 & B`. */
type HasAny<B> = 0 extends 1 & B ? true
  : Bindings extends B ? false
  : B extends readonly (infer E)[] ? HasAny<E>
  : false;

/**
 * Returns `bindings` unchanged, and is a compile error if they would turn the compile-time check
 * off. Three things do that silently: a module annotated as `Bindings`, a binding of type `any`,
 * and a bound token whose name is not a literal type.
 *
 * @category Modules
 * @example
 * ```ts
 * import { type Bindings, checked, token, value } from "@sheaf/sheaf";
 *
 * const Port = token("Port").of<number>();
 * const inferred = () => [value(Port, 80)];
 * const annotated = (): Bindings => [value(Port, 80)];
 *
 * checked(inferred());
 * // @ts-expect-error: Not checked: a module is annotated as Bindings
 * checked(annotated());
 * ```
 */
export function checked<const B extends Bindings & { readonly "~refused"?: never }>(
  this: Checkable<B>,
  bindings: B,
): B {
  return bindings;
}

// Modules call other modules. The code below tracks those nested calls, to skip repeats and to
// report a module that lists itself.

/** The result of a finished call. For a call that is still running, its position in `names`. */
type Outcome = BindingData[] | number;

/** The record of one outermost call of a module, and of all the calls inside it. */
interface Nest {
  readonly outcomes: CallTree<Outcome>;
  /** The names of the modules whose calls are under way, the outermost first. */
  readonly names: string[];
}

/**
 * The record of the outermost call that is running. It is a variable of this file because the
 * user's functions stand between the calls, and would not pass it on.
 */
let current: Nest | undefined;

function ringError(name: string, ring: readonly string[], options?: ErrorOptions): TypeError {
  const path = [...ring, name].map(plain).join(" -> ");
  return new TypeError(
    `Cannot call module ${show(name)}: it lists itself without end\n  ${path}`,
    options,
  );
}

/** Like `reasonOf`, this may run with no stack left, and so uses no regular expression. */
function isStackOverflow(error: unknown): boolean {
  const reason = reasonOf(error);
  return reason.startsWith("Maximum call stack") || reason.startsWith("too much recursion");
}

/**
 * Returns the result of `call`, which `run` computes. Inside one outermost call, equal calls run
 * only once. Otherwise modules that share other modules could take exponential time.
 */
function callModule(name: string, call: unknown[], run: () => BindingData[]): BindingData[] {
  const outer = current;
  const nest: Nest = outer ?? { outcomes: {}, names: [] };
  const branch = branchOf(nest.outcomes, call);
  if (typeof branch.value === "number") throw ringError(name, nest.names.slice(branch.value));
  if (branch.value) return branch.value;

  const position = nest.names.length;
  nest.names.push(name);
  current = nest;
  branch.value = position;
  let result: BindingData[] | undefined;
  try {
    result = run();
    return result;
  } catch (error) {
    // A cycle whose arguments are new each time has no equal calls, so it shows only as a stack
    // overflow: `const users = defineModule("users", () => [users({})])`.
    const before = isStackOverflow(error) ? nest.names.slice(0, position).lastIndexOf(name) : -1;
    if (before < 0) throw error;
    throw ringError(name, nest.names.slice(before, position), { cause: error });
  } finally {
    branch.value = result;
    nest.names.length = position;
    current = outer;
  }
}

function notBindings(
  attempt: string,
  position: string,
  expected: string,
  item: unknown,
): TypeError {
  let hint: string | undefined;
  if (typeof item === "function") hint = "call the module, and pass its result";
  if (item === undefined) hint = "a module may lack its return, or be in an import cycle";
  if ((item as Unchecked)?.kind === "binding") {
    hint = "it comes from a second copy of Sheaf, of another version: install only one";
  }
  return wrongArgument(attempt, position, expected, item, hint);
}

export function isBinding(value: unknown): value is BindingData {
  const binding = value as Partial<BindingData> | undefined;
  return binding?.kind === "binding" &&
    (binding.format === FORMAT || binding.format === FORMAT_WITH_DRAIN);
}

/**
 * An array that is being read, how many items have been read, and the cursor of the array around
 * it.
 */
interface Cursor {
  readonly list: readonly unknown[];
  read: number;
  readonly outer: Cursor | undefined;
}

/** Where the item that was read last stands, as in `bindings[0][1]`. */
export function showPosition(cursor: Cursor): string {
  let position = "";
  for (let at: Cursor | undefined = cursor; at; at = at.outer) {
    position = `[${at.read - 1}]${position}`;
  }
  return `bindings${position}`;
}

/**
 * Lists the bindings in nested arrays, in order, and calls `visit` with each. An array that is met
 * twice is read once.
 */
export function flatten(
  list: unknown,
  attempt: string,
  visit?: (binding: BindingData, cursor: Cursor) => void,
): BindingData[] {
  if (!Array.isArray(list)) throw notBindings(attempt, "the bindings", "an array", list);
  const bindings: BindingData[] = [];
  let seen: Set<unknown> | undefined;
  // This does not recurse, because arrays may nest deeper than calls can.
  let cursor: Cursor | undefined = { list, read: 0, outer: undefined };
  while (cursor) {
    if (cursor.read === cursor.list.length) {
      cursor = cursor.outer;
      continue;
    }
    const item: unknown = cursor.list[cursor.read];
    cursor.read++;
    if (isBinding(item)) {
      bindings.push(item);
      visit?.(item, cursor);
    } else if (Array.isArray(item)) {
      seen ??= new Set();
      if (!seen.has(item)) cursor = { list: item, read: 0, outer: cursor };
      seen.add(item);
    } else if (item !== false && item !== null && item !== undefined) {
      throw notBindings(attempt, showPosition(cursor), "a binding or an array", item);
    }
  }
  return bindings;
}
