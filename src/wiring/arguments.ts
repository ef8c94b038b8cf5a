// How messages show a value, and the error for a wrong argument.

/** Shows any value in a message, on one line, and without calling its `toString`. */
export function show(value: unknown): string {
  if (typeof value === "string") return JSON.stringify(value);
  if (typeof value === "function") return `function ${show(value.name)}`;
  if (Object(value) !== value) return plain(String(value));
  return Array.isArray(value) ? "an array" : "an object";
}

/** Escapes text as {@linkcode show} does, but leaves off the quotes. */
export function plain(text: string): string {
  return show(text).slice(1, -1);
}

/** An argument that has not been checked yet. Its `kind` and `name` may be anything. */
export type Unchecked = { readonly kind?: unknown; readonly name?: unknown } | undefined;

/**
 * The error "Cannot `attempt`: `position` must be `expected`, but is …". A hint at the likely cause
 * follows in brackets.
 */
export function wrongArgument(
  attempt: string,
  position: string,
  expected: string,
  value: unknown,
  hint?: string,
): TypeError {
  const { kind, name } = Object(value) as NonNullable<Unchecked>;
  const isToken = kind === "token" || kind === "set" || kind === "map";
  const found = isToken ? `the ${kind} ${show(name)}` : show(value);
  if (value === undefined) hint ??= "an import cycle can leave it undefined";
  if (kind === "name") hint = "finish the token with .of(), .setOf() or .mapOf()";
  return new TypeError(
    `Cannot ${attempt}: ${position} must be ${expected}, but is ${found}${
      hint ? ` (${hint})` : ""
    }`,
  );
}
