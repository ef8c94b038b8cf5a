// The JSON, the paths and the patterns of the settings, as people write them. What could be meant
// in two ways is refused.

import { homedir } from "node:os";
import { join, resolve } from "node:path";
import { Failure, quote } from "./terminal.ts";

// Both match strings too, so that what stands inside a string is kept.
const COMMENT = /("(?:\\.|[^"\\])*")|\/\/.*|\/\*[^]*?\*\//g;
const TRAILING_COMMA = /("(?:\\.|[^"\\])*")|,(?=\s*[\]}])/g;

/** Reads JSON that may have comments and trailing commas. A file with nothing else gives `{}`. */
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
    // UTF-32 passes for UTF-16 with a null after each character.
    if (!text.includes("\0")) return text;
  } catch {
    // The decoder's own words name neither the encoding nor the way out.
  }
  throw new Failure("they are not text in UTF-8 or UTF-16. Save the file as UTF-8");
}

/** UTF-16 starts with a byte order mark, or else with an ASCII character, half of which is zero. */
function encodingOf([first, second]: Uint8Array): "utf-8" | "utf-16le" | "utf-16be" {
  if (first === 0xff || second === 0) return "utf-16le";
  if (first === 0xfe || first === 0) return "utf-16be";
  return "utf-8";
}

const HOME = /^(?:~|\$HOME|\$\{HOME\})(?=\/|$)/;
/** Such as `~ann`, `$USER` and `%APPDATA%`. Taken as it is, each would become a folder's name. */
const SHELL_WORD = /^\s*~[^/]*|\$\{\w+\}|(?<=^|[/\\])(?:\$\w+|%\w+%)(?=[/\\]|$)/;

/** Gives the full path for what `source` holds, which no shell may have seen. */
export function toPath(source: string, text: string, base = "."): string {
  const rest = text.replace(HOME, "");
  const [word] = rest.match(SHELL_WORD) ?? [];
  if (word) {
    const advice = 'Write the path in full, or start it with "~/"';
    throw new Failure(`${source} has ${quote(word)}, which only a shell expands. ${advice}`);
  }
  return rest === text ? resolve(base, text) : join(homedir(), rest);
}

/** What a backslash makes into a plain character of a name. */
const SPECIAL = /[*?[\]{}!\\]/g;
const ESCAPED = new RegExp(`\\\\${SPECIAL.source}`, "g");
/** Elsewhere these are a set, a choice, an exception and a path. They may also be part of a name. */
const AMBIGUOUS = /\[.+\]|\{.*,.*\}|^!|\\/s;

export function checkPattern(pattern: string): void {
  if (!AMBIGUOUS.test(pattern.replace(ESCAPED, "_"))) return;
  const name = pattern.replace(SPECIAL, "\\$&");
  throw new Failure(
    `${quote(pattern)} is refused, since the only wildcards are * and ?. ` +
      `For that very name, write ${quote(name)}`,
  );
}

/** Gives a test for names. An accent matches whether or not it is a character of its own. */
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
