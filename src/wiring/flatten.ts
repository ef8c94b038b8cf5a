import { type Unchecked, wrongArgument } from "./arguments.ts";
import { type BindingData, FORMAT } from "./binding_data.ts";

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
  return binding?.kind === "binding" && binding.format === FORMAT;
}

/** An array that is being read, how far, and the array that holds it. */
export interface Cursor {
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
