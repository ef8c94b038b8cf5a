// Splits the source of a function into tokens, in one pass, so that a word in a comment, a string
// or a regular expression is not taken for code.
//
// Only a full parser always knows whether a slash is a division or begins a regular expression.
// This scanner goes by the token before the slash, and says so if that leaves any doubt.

/** What the scanner has read of a source. */
export interface Scan {
  /**
   * Words and punctuation. A literal is `0`, and a property keeps its dot, as in `.finally`. A `;`
   * is added after a statement's block, and before a `yield` that begins a statement.
   */
  readonly tokens: readonly string[];
  /** False if a slash was in doubt. Brackets and statements may then have been misread. */
  readonly isCertain: boolean;
  /** The rest of the source, from a slash after which even comments and strings are in doubt. */
  readonly unread: string;
}

const LITERAL = "0";

/**
 * The `)` of `if (…)` and its like. A statement follows it, where an operator follows any other
 * `)`.
 */
const HEAD_END = "):";

/** The token of a template's `${`. */
const SUBSTITUTION = "${";

// No pattern here repeats a group, which would take stack space for each character of a long text.

/** Space, a comment, a number, a word or one piece of punctuation. */
const TOKEN =
  /(\s+|\/\/.*|\/\*[^]*?\*\/)|\d[\w.]*|([^\s"'`()[\]{}.,;:?!~+\-*/%<>=&|^@]+)|\.\.\.|\+\+|--|[^]/y;

/**
 * A substitution with no quotes or braces in it, which is skipped as text. So
 * `id-${ids.next().value}` is not taken for code that passes on another generator's yields.
 */
const SIMPLE_SUBSTITUTION = /\$\{[^"'`/{}]*\}/y;

/** What could be a regular expression that hides a quote or a slash, such as `/'/` or `/\//`. */
const MISLEADING_PATTERN = /\/[^/\n"'`[]*(?:["'`[].*|\\)\//y;

const BEFORE_HEAD = /^(if|for|while|with|switch|catch)$/;
const BEFORE_BLOCK = /^(\):|else|do|try|catch|finally)$/;

/** The tokens that an operand or a statement must follow. */
const BEFORE_OPERAND =
  /^([([{,;:?!~+\-*/%<>=&|^]|\):|\$\{|\.\.\.|case|delete|do|else|extends|in|instanceof|new|return|throw|typeof|void)$/;

/** The tokens that either an operand or an operator may follow: `i++ / 2`, but `++/a/.lastIndex`. */
const BEFORE_EITHER = /^(\}|\+\+|--|of|await|yield)$/;

function matchAt(pattern: RegExp, source: string, index: number): RegExpExecArray | null {
  pattern.lastIndex = index;
  return pattern.exec(source);
}

/** Reads `source`, which must be valid JavaScript, in time proportional to its length. */
export function scan(source: string): Scan {
  const tokens: string[] = [];
  /** For each open bracket, the tokens that stand for its end. */
  const ends: string[][] = [];
  let index = 0;
  let isCertain = true;
  let beginsLine = false;

  /** Moves past the next `closer` that is not escaped, nor in a regular expression's `[…]`. */
  function skipPast(closer: string): void {
    while (index < source.length) {
      const character = source[index++];
      if (character === closer) return;
      if (character === "\\") index++;
      else if (character === "[" && closer === "/") skipPast("]");
    }
  }

  /** Reads a template's text, up to its end or up to a substitution that has to be read as code. */
  function readTemplate(): void {
    while (index < source.length && source[index] !== "`") {
      if (source.startsWith(SUBSTITUTION, index)) {
        const simple = matchAt(SIMPLE_SUBSTITUTION, source, index)?.[0];
        if (!simple || simple.includes("yield")) {
          index += SUBSTITUTION.length;
          tokens.push(SUBSTITUTION);
          ends.push([SUBSTITUTION]);
          return;
        }
      }
      index += source[index] === "\\" ? 2 : 1;
    }
    index++;
    tokens.push(LITERAL);
  }

  /** Returns false if the slash may hide a quote or a comment, so that reading must stop. */
  function readSlash(previous: string): boolean {
    const isPattern = BEFORE_OPERAND.test(previous);
    // At the start of a line, a slash may begin a statement: `break`, and below it `/a/.test(text)`.
    if (BEFORE_EITHER.test(previous) || beginsLine && !isPattern) isCertain = false;
    if (!isCertain && matchAt(MISLEADING_PATTERN, source, index - 1)) return false;
    if (isCertain && isPattern) skipPast("/");
    tokens.push(isCertain && isPattern ? LITERAL : "/");
    return true;
  }

  function readWord(word: string, previous: string): void {
    if (previous === ".") {
      tokens[tokens.length - 1] += word;
      return;
    }
    // In code without semicolons, a `yield` that follows an operand begins a new statement.
    const beginsStatement = word === "yield" && !BEFORE_OPERAND.test(previous) &&
      (previous === "}" || !BEFORE_EITHER.test(previous));
    if (beginsStatement) tokens.push(";");
    tokens.push(word);
  }

  function openBracket(bracket: string, previous: string): void {
    const keyword = previous === "await" && tokens.at(-2) === "for" ? "for" : previous;
    if (bracket === "(") ends.push([BEFORE_HEAD.test(keyword) ? HEAD_END : ")"]);
    else if (bracket === "{") ends.push(BEFORE_BLOCK.test(previous) ? ["}", ";"] : ["}"]);
    else ends.push(["]"]);
    tokens.push(bracket);
  }

  function closeBracket(): void {
    const end = ends.pop() ?? [];
    if (end[0] === SUBSTITUTION) {
      tokens.push(")");
      readTemplate();
    } else {
      tokens.push(...end);
    }
  }

  while (index < source.length) {
    const [token, blank, word] = matchAt(TOKEN, source, index)!;
    index += token.length;
    if (blank) {
      beginsLine ||= /[\n\r\u2028\u2029]/.test(blank);
      continue;
    }
    const previous = tokens.at(-1) ?? ";";
    if (word) readWord(word, previous);
    else if ("([{".includes(token)) openBracket(token, previous);
    else if (")]}".includes(token)) closeBracket();
    else if (token === "`") readTemplate();
    else if (token === '"' || token === "'") {
      skipPast(token);
      tokens.push(LITERAL);
    } else if (token !== "/") tokens.push(token);
    else if (!readSlash(previous)) return { tokens, isCertain, unread: source.slice(index - 1) };
    beginsLine = false;
  }
  return { tokens, isCertain, unread: "" };
}

/** The index of the last token of the statement, or the `finally` clause, that begins at `start`. */
export function endOfStatement(tokens: readonly string[], start: number): number {
  /** The `else` of each `if` so far, and the `while` of each `do`, which may still come. */
  const expected: string[] = [];
  let depth = 0;
  for (let index = start; index < tokens.length; index++) {
    const token = tokens[index]!;
    if (/^([([]|\$?\{)$/.test(token)) depth++;
    else if (/^[)\]}]/.test(token)) depth--;
    if (depth < 0) return index - 1;
    if (depth > 0) continue;
    if (token === "if") expected.push("else");
    if (token === "do") expected.push("while");
    if (token === ";" && !continues(tokens[index + 1], expected)) return index;
  }
  return tokens.length - 1;
}

/** Whether `next` carries on a statement after a `;`. Removes the words that can no longer come. */
function continues(next: string | undefined, expected: string[]): boolean {
  if (next === "catch" || next === "finally") return true;
  while (expected.length > 0) if (expected.pop() === next) return true;
  return false;
}
