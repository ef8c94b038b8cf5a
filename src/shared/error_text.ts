// Turns whatever a user's code threw into text for an error message. The resolver and the store
// both use it.

/**
 * The message of `thrown`, ready to stand inside another message. Further lines are indented deeper
 * than Sheaf's own lines, and control characters are escaped. So the user's text cannot be mistaken
 * for a part of the message around it.
 *
 * This must use no regular expression. After a stack overflow it runs with almost no stack left. V8
 * then fails to compile a regular expression, with a `SyntaxError` that would hide the overflow.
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

/** Reads members and does not use `instanceof`, which fails for an error from another realm. */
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
    // A getter or a Proxy has thrown. That must not hide the failure that is being reported.
  }
  return "an object";
}
