// How an error of either half tells of what a user's code threw.

/**
 * What `thrown` says, as it was written. Further lines are indented deeper than Sheaf's own, and
 * control characters are escaped, so that none of it passes for a part of the message around it.
 *
 * This must use no regular expression. After a stack overflow it runs with almost no stack left,
 * where V8 cannot compile one, and throws a `SyntaxError` that would hide the overflow.
 */
export function reasonOf(thrown: unknown): string {
  return Array.from(textOf(thrown).replaceAll("\r\n", "\n"), escapeCharacter).join("");
}

function escapeCharacter(character: string): string {
  if (character === "\n") return "\n    ";
  const code = character.charCodeAt(0);
  const isControl = code < 0x20 || code >= 0x7f && code < 0xa0;
  // These break a line, or change the direction of the text.
  const isLayout = code >= 0x2028 && code <= 0x202e || code >= 0x2066 && code <= 0x2069;
  return isControl || isLayout ? `\\u${code.toString(16).padStart(4, "0")}` : character;
}

/** This goes by members, since an error from another realm is no instance of `Error`. */
function textOf(thrown: unknown, seen = new Set<unknown>()): string {
  if (Object(thrown) !== thrown) return String(thrown);
  seen.add(thrown);
  try {
    const { message, errors, cause, name } = thrown as Partial<AggregateError>;
    if (typeof message === "string" && message !== "") return message;
    // A failed connection to several addresses has no message, and one error for each.
    const inner = (Array.isArray(errors) ? errors : [cause])
      .filter((each) => each !== undefined && !seen.has(each));
    if (inner.length > 0) return inner.map((each) => textOf(each, seen)).join("; ");
    if (typeof name === "string" && name !== "") return name;
  } catch {
    // A getter or a Proxy has thrown, which must not hide the failure that is being told.
  }
  return "an object";
}
