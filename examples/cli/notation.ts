// Parses the JSON, the paths and the patterns in the settings. It accepts the forms that people
// write by hand, and throws for any text that could have two meanings.

import { homedir } from "node:os";
import { join, resolve } from "node:path";
import { Failure, quote } from "./terminal.ts";

// Both patterns also match strings, so that a `//` or a comma inside a string is kept.
const COMMENT = /("(?:\\.|[^"\\])*")|\/\/.*|\/\*[^]*?\*\//g;
const TRAILING_COMMA = /("(?:\\.|[^"\\])*")|,(?=\s*[\]}])/g;

/** Parses JSON that may have comments and trailing commas. A file with no JSON value gives `{}`. */
export function parseJson(bytes: Uint8Array): unknown {
  const text = decode(bytes).replace(COMMENT, "$1 ").replace(TRAILING_COMMA, "$1");
  try {
    return JSON.parse(text.trim() || "{}");
  } catch (error) {
    const detail = (error as SyntaxError).message;
    throw new Failure(`they are not JSON (${detail}). Correct them, or empty the file`);
  }
}

function decode(bytes: Uint8Array): string {
  try {
    // Unlike `toString`, a decoder drops the byte order mark that some editors write.
    const text = new TextDecoder(encodingOf(bytes), { fatal: true }).decode(bytes);
    // UTF-32 decodes as UTF-16 without an error, but has a NUL after each character.
    if (!text.includes("\0")) return text;
  } catch {
    // The decoder's error does not name the encoding or the fix, so the error below replaces it.
  }
  throw new Failure("they are not text in UTF-8 or UTF-16. Save the file as UTF-8");
}

/** UTF-16 starts with a byte order mark, or with an ASCII character that has one zero byte. */
function encodingOf([first, second]: Uint8Array): "utf-8" | "utf-16le" | "utf-16be" {
  if (first === 0xff || second === 0) return "utf-16le";
  if (first === 0xfe || first === 0) return "utf-16be";
  return "utf-8";
}

const HOME = /^(?:~|\$HOME|\$\{HOME\})(?=\/|$)/;
/**
 * Text that only a shell expands, such as `~ann`, `$USER` and `%APPDATA%`. Without this check, the
 * tool would create a folder with that literal name.
 */
const SHELL_WORD = /^\s*~[^/]*|\$\{\w+\}|(?<=^|[/\\])(?:\$\w+|%\w+%)(?=[/\\]|$)/;

/**
 * Returns the absolute path for `text`, and expands a leading `~` or `$HOME`. `source` names the
 * setting or the variable in an error.
 */
export function toPath(source: string, text: string, base = "."): string {
  const rest = text.replace(HOME, "");
  const [word] = rest.match(SHELL_WORD) ?? [];
  if (word) {
    const advice = 'Write the path in full, or start it with "~/"';
    throw new Failure(`${source} has ${quote(word)}, which only a shell expands. ${advice}`);
  }
  return rest === text ? resolve(base, text) : join(homedir(), rest);
}

/** The characters that a backslash escapes in a pattern. */
const SPECIAL = /[*?[\]{}!\\]/g;
const ESCAPED = new RegExp(`\\\\${SPECIAL.source}`, "g");
/**
 * In other tools, `[ab]` is a set, `{a,b}` a choice, `!a` a negation and `a\b` a path. Each could
 * also be the literal name of a file.
 */
const AMBIGUOUS = /\[.+\]|\{.*,.*\}|^!|\\/s;

export function checkPattern(pattern: string): void {
  if (!AMBIGUOUS.test(pattern.replace(ESCAPED, "_"))) return;
  const name = pattern.replace(SPECIAL, "\\$&");
  throw new Failure(
    `${quote(pattern)} is refused, since the only wildcards are * and ?. ` +
      `For that very name, write ${quote(name)}`,
  );
}

/**
 * Returns a function that tests a name against the patterns. An accented letter matches in both its
 * composed and its decomposed Unicode form.
 */
export function matchAny(patterns: readonly string[]): (name: string) => boolean {
  const expressions = patterns.map((pattern) => {
    const source = pattern.normalize().replace(/\*+|\\?./gsu, toExpression);
    return new RegExp(`^${source}$`, "su");
  });
  return (name) => expressions.some((expression) => expression.test(name.normalize()));
}

function toExpression(part: string): string {
  if (part.startsWith("*")) return ".*";
  if (part === "?") return ".";
  const character = part.replace(/^\\/, "");
  return /[$()*+.?[\\\]^{|}]/.test(character) ? `\\${character}` : character;
}
