// Mistakes in wiring, with the words that the manual's table of errors quotes from the compiler.

import { assertEquals, assertStringIncludes } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { compileLines, COMPILER } from "../support/compile.ts";

const PRELUDE = [
  'import { asyncSingleton, checked, createResolver, fallback } from "@sheaf/sheaf";',
  'import { type Bindings, override, singleton, token, value } from "@sheaf/sheaf";',
  "declare const env: { URL?: string; PORT: number };",
  "class Users { count = 0; }",
  'const [Url, Db] = [token("Url").of<string>(), token("Db").of<Users>()];',
  'const remote = () => [value(Url, "x")];',
  "const annotated = (): Bindings => remote();",
];

const EMPTY_STRING = `Type '""' is not assignable to type 'false | Binding<`;
const NO_PLACE = `Type '"binding"' is not assignable to type`;

const MISTAKES: [wrong: string, complaint: string, fixed: string][] = [
  [
    "createResolver([env.URL && remote()]);",
    EMPTY_STRING,
    "createResolver([!!env.URL && remote()]);",
  ],
  ["checked([env.URL && remote()]);", EMPTY_STRING, "checked([!!env.URL && remote()]);"],
  [
    "createResolver(checked([[env.PORT && remote()]]));",
    "Type '0' is not assignable to type 'false | Binding<",
    "createResolver(checked([[!!env.PORT && remote()]]));",
  ],
  ["checked([remote]);", "is not assignable to type 'false | Binding<", "checked([remote()]);"],
  [
    "checked([annotated()]);",
    "Not checked: a module is annotated as Bindings",
    "checked([remote()]);",
  ],
  ['override(value(Url, "x"));', NO_PLACE, 'value(override(Url), "x");'],
  ['fallback(value(Url, "x"));', NO_PLACE, 'value(fallback(Url), "x");'],
  [
    'singleton(Url, [], async () => "x");',
    "Type 'Promise<string>' is not assignable to type 'string'",
    'asyncSingleton(Url, [], async () => "x");',
  ],
  [
    "singleton(Db, [], async () => new Users());",
    "Property 'count' is missing in type 'Promise<Users>'",
    "asyncSingleton(Db, [], async () => new Users());",
  ],
];

describe(`a mistake in wiring, on ${COMPILER}`, () => {
  it("gets one error in the words of the manual, and its fix gets none", async () => {
    const lines = [...PRELUDE, ...MISTAKES.flatMap(([wrong, , fixed]) => [wrong, fixed])];
    const { output } = await compileLines(lines);
    // An error's code begins a line on Deno, and follows the position with `typescript`.
    const errors = output.split(/^(?=(?:\S+ error )?TS(?!2793)\d+)/m);
    assertEquals(
      errors.map((error) => lines[Number(/program\.ts[:(](\d+)/.exec(error)?.[1]) - 1]),
      MISTAKES.map(([wrong]) => wrong),
      output,
    );
    MISTAKES.forEach(([, complaint], i) => assertStringIncludes(errors[i], complaint));
    assertEquals(output.match(/Not checked/g)?.length, 1);
  });
});

describe("a class", () => {
  it(`is refused as a factory by ${COMPILER}, in the words of the manual`, async () => {
    const { output } = await compileLines([
      'import { construct, singleton, token } from "@sheaf/sheaf";',
      "class Users {}",
      'singleton(token("Users").of<Users>(), [], construct(Users));',
      'singleton(token("Users").of<Users>(), [], Users);',
    ]);
    assertEquals(output.match(/(?<=program\.ts[:(])\d/g), ["4"]);
    assertStringIncludes(output, "Type 'typeof Users' provides no match for the signature");
  });
});
