/** Writes any value into a message: on one line, and without running its code. */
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

/** What an argument may be, as far as can be said before it is checked. */
export type Unchecked = { readonly kind?: unknown; readonly name?: unknown } | undefined;

/** The error for a wrong argument, with its likely cause. */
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
