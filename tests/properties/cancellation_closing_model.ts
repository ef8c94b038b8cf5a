// Random statements, and what the manual says of a cancelled generator that has them in its source:
// it is closed at its next yield, unless a `yield` stands inside a `finally` or a `for await`.

import fc from "fast-check";

export type Statement =
  | { is: "yield" }
  | { is: "expression"; text: string }
  | { is: "block"; body: Statement[] }
  | { is: "if"; body: Statement; otherwise: Statement | undefined }
  | { is: "while" | "do" | "for await" | "label"; body: Statement }
  | { is: "try"; body: Statement[]; catch: Statement[] | undefined; finally: Statement[] };

const WORDS = "finally { yield } for await (a of b) yield* it.next()";

/** Code with no yield in it, which a reader that is no parser could get wrong. */
const EXPRESSIONS = [
  "work()",
  "count++",
  "job.finally(() => { work(); })",
  "job.catch(work) / 2 + '/'",
  "a = { finally: 1, do() {} }",
  "a = job.yield",
  "a = (count + 1) / 2 / '{'",
  "a = 1. / 2 + '/'",
  "a = [.../'}/.exec(b)]",
  "a = typeof /[/'{]/",
  '/[}"]\\//.test(a)',
  `a = "\\" ${WORDS}"`,
  `a = \`\\\` ${WORDS} \${count} \${{ b: \`} ${WORDS}\` }.b}\``,
  `work(/* ' ${WORDS} */)`,
  `work(// " ${WORDS}\n)`,
];

const is = <const T>(value: T) => fc.constant(value);
const maybe = <T>(arbitrary: fc.Arbitrary<T>) => fc.option(arbitrary, { nil: undefined, freq: 2 });

function statement(depth: number): fc.Arbitrary<Statement> {
  const expression = fc.record({ is: is("expression"), text: fc.constantFrom(...EXPRESSIONS) });
  const leaf = fc.oneof(fc.record({ is: is("yield") }), expression, expression, expression);
  if (depth === 0) return leaf;
  const body = statement(depth - 1);
  const list = fc.array(body, { maxLength: 2 });
  return fc.oneof(
    leaf,
    fc.record({ is: is("block"), body: list }),
    fc.record({ is: is("if"), body, otherwise: maybe(body) }),
    fc.record({ is: fc.constantFrom("while", "do", "label"), body }),
    fc.record({ is: is("for await"), body }),
    fc.record({ is: is("try"), body: list, catch: maybe(list), finally: list }),
  );
}

export const statements = fc.array(statement(3), { minLength: 1, maxLength: 3 });

function partsOf(statement: Statement): Statement[] {
  const parts = Object.values(statement).flat();
  return parts.filter((part): part is Statement => typeof part === "object");
}

const hasYield = (statement: Statement): boolean =>
  statement.is === "yield" || partsOf(statement).some(hasYield);

export function mayBeInCleanUp(statement: Statement): boolean {
  if (statement.is === "for await" && hasYield(statement)) return true;
  if (statement.is === "try" && statement.finally.some(hasYield)) return true;
  return partsOf(statement).some(mayBeInCleanUp);
}

/** Whether an `else` after `statement` would belong to an `if` inside it. */
function takesElse(statement: Statement): boolean {
  if (statement.is === "if") return !statement.otherwise || takesElse(statement.otherwise);
  const endsInBody = statement.is === "while" || statement.is === "for await" ||
    statement.is === "label";
  return endsInBody && takesElse(statement.body);
}

/** Writes statements as source, with `gap` wherever space may stand. */
export function print(list: Statement[], gap: string): string {
  let labels = 0;
  const join = (...parts: string[]) => parts.join(gap);
  const block = (body: Statement[]) => join("{", ...body.map(one), "}");

  function one(each: Statement): string {
    switch (each.is) {
      case "yield":
        return "yield {};";
      case "expression":
        return `${each.text};`;
      case "block":
        // A bare block looks like an object, and would leave a slash after it in doubt.
        return join("for(;;)", block(each.body));
      case "if": {
        if (!each.otherwise) return join("if", "(a)", one(each.body));
        const body = takesElse(each.body) ? block([each.body]) : one(each.body);
        return join("if", "(a)", body, "else ", one(each.otherwise));
      }
      case "while":
        return join("while", "(a)", one(each.body));
      case "do":
        return join("do ", one(each.body), "while", "(a);");
      case "label":
        return join(`label${labels++}:`, one(each.body));
      case "for await":
        return join("for ", "await", "(const { a } of b())", one(each.body));
      case "try": {
        const handler = each.catch ? ["catch", "(error)", block(each.catch)] : [];
        return join("try", block(each.body), ...handler, "finally", block(each.finally));
      }
    }
  }
  return list.map(one).join(gap);
}
