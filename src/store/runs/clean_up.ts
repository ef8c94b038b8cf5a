// Judges from a generator's source whether one of its yields may come from a `finally` block.

import { endOfStatement, scan } from "./scanner.ts";

const verdicts = /* @__PURE__ */ new WeakMap<object, boolean>();

/**
 * False only if the source of `fn` shows that no yield comes from a `finally` block: neither from
 * its own, nor from that of another generator whose values it passes on.
 */
export function mayYieldInFinally(fn: object): boolean {
  // The source of a wrapper, such as `(context) => effect(context)`, or of a generator that was
  // compiled to an older JavaScript, says nothing about the yields.
  if (Object.prototype.toString.call(fn) !== "[object AsyncGeneratorFunction]") return true;
  let verdict = verdicts.get(fn);
  if (verdict === undefined) {
    verdict = judge(Function.prototype.toString.call(fn));
    verdicts.set(fn, verdict);
  }
  return verdict;
}

// The scanner removes comments, but it may give up and leave the rest of the source unread. In that
// rest, a comment may come before the `*`, `(` or `{`. So each pattern also accepts the `/` that
// begins a comment.

/** `yield* other(context)`, where `other` may yield from a `finally` block. */
const YIELD_STAR = /\byield\s*[*/]/;

/** `const step = await other.next()`, which may pass on the values of `other` just as well. */
const CALL_OF_NEXT = /\.\s*next\s*([(/]|\? ?\. ?\(|\.(call|bind)\b)/;

const FINALLY_OR_FOR_AWAIT = /\bfinally\s*[{/]|\bfor\s+await\b/;

function judge(source: string): boolean {
  const { tokens, isCertain, unread } = scan(source);
  const code = `${tokens.join(" ")} ${unread}`;
  const beforeLastYield = /^[^]*(?=\byield\b)/.exec(code)?.[0];
  // `effect.bind(null)` and a Proxy hide their source, and so show no yield.
  if (!beforeLastYield) return true;
  if (YIELD_STAR.test(code) || CALL_OF_NEXT.test(beforeLastYield)) return true;
  // Where the end of a block cannot be found with certainty, any later yield may be inside it.
  return isCertain ? hasYieldInside(tokens) : FINALLY_OR_FOR_AWAIT.test(beforeLastYield);
}

/**
 * Whether a `yield` stands inside a `finally` block or a `for await` loop. Such a loop may pass on
 * the yields of another generator's clean-up: `for await (const action of other()) yield action`.
 */
function hasYieldInside(tokens: readonly string[]): boolean {
  let end = -1;
  return tokens.some((token, index) => {
    if (index <= end) return token === "yield";
    const next = tokens[index + 1];
    if (token === "finally" && next === "{" || token === "for" && next === "await") {
      end = endOfStatement(tokens, index);
    }
    return false;
  });
}
