// Modules: naming one, calling it once, and reading the nested arrays that it returns.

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
 * skipped. A module annotated with this type opts its resolver out of the compile-time check.
 *
 * @category Modules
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
 * If the argument is no list of bindings, as in `checked([env.URL && remote()])`, the compiler takes
 * the constraint for `B`. The key `~refused` tells that from a list annotated as `Bindings`. Such a
 * `B` passes here, so that the error points at the wrong element.
 *
 * @internal
 */
type Checkable<B> = true extends HasAny<B> ? "Not checked: a binding or a module has the type any"
  : "~refused" extends keyof B ? unknown
  : AllLiteral<Provided<Flat<B>>>;

type AllLiteral<Names> = [Names] extends [Literal<Names>] ? unknown
  : "Not checked: a module is annotated as Bindings, or a bound token's name is not a literal";

type HasAny<B> = 0 extends 1 & B ? true
  : Bindings extends B ? false
  : B extends readonly (infer E)[] ? HasAny<E>
  : false;

/**
 * Returns `bindings`, and does not compile if they would turn the compile-time check off. One
 * `Bindings` annotation does that in silence, and so does one `any`, or one bound token without a
 * literal name.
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

// The calls of modules that are under way, one inside another.

/** A call's result, or else its position in `names` while it is under way. */
type Outcome = BindingData[] | number;

/** What is known during one outermost call. */
interface Nest {
  readonly outcomes: CallTree<Outcome>;
  /** The names of the modules whose calls are under way, the outermost first. */
  readonly names: string[];
}

/**
 * Modules are plain functions that call each other, so this cannot be handed from one to the next.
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
 * Gives the result of `call`, which `run` makes. Inside one outermost call, an equal call is made
 * only once: modules that include each other would otherwise take exponential time.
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
    // A ring whose arguments are new each time is seen only when the stack runs out.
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

/** An array that is being read, how far, and the array that holds it. */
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
