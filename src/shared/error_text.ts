// How an error of either half tells of what a user's code threw.

/** Control characters but the line feed, and those that break a line or turn text around. */
const UNPRINTABLE = /[^\n -~\xa0-\u2027\u202f-\u2065\u206a-\uffff]/g;

/**
 * What `thrown` says, as it was written. Further lines are indented deeper than Sheaf's own, and
 * control characters are escaped, so that none of it passes for a part of the message around it.
 */
export function reasonOf(thrown: unknown): string {
  return textOf(thrown)
    .replaceAll("\r\n", "\n")
    .replace(UNPRINTABLE, escapeCharacter)
    .replaceAll("\n", "\n    ");
}

function escapeCharacter(character: string): string {
  return `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`;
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
