// Ordinary mistakes, each with the one line that the compiler says of it after `PRELUDE`.

import { assertEquals, assertStringIncludes } from "@std/assert";
import { join } from "node:path";

const TOOLKIT = JSON.stringify(join(import.meta.dirname!, "toolkit.ts"));

const PRELUDE = [
  'import { checked, type Effect, latest, mount, type Mountable, type Store } from "@sheaf/sheaf";',
  'import type { Action } from "@sheaf/sheaf";',
  `import type * as toolkit from ${TOOLKIT};`,
  "declare const { cleared, load }: typeof toolkit;",
  'type Act = { type: "asked" } | { type: "found"; hits: string[] } | { type: "lost"; at: number };',
  "declare const run: (effect: Effect<number, Act>) => void, root: Mountable;",
  "declare const want: (store: Store<number, Act>) => void;",
  'async function* helper() { yield { type: "asked" }; }',
];

const yielding = (code: string) => `run(latest("asked", async function* () { ${code} }));`;
const mounting = (options: string) => `want(mount(root, "key", { ${options} }));`;
const yieldingTo = (action: string, code: string) =>
  `latest("cleared", async function* () { ${code} }) satisfies Effect<number, ${action}>;`;
const TO_CALL = "Wrong yield: an action creator must be called";
const TO_DISPATCH = "Wrong handler: to dispatch, yield from an async function*";

const MISTAKES: [program: string, complaint: string][] = [
  [yielding('yield { type: "fuond", hits: [] };'), "Wrong yield: no action has the type fuond"],
  [yielding('yield { type: "asked" }; yield { type: "found" };'), "Wrong yield: found lacks hits"],
  [yielding('yield { type: "lost", at: "" };'), "Wrong yield: lost has the wrong type of at"],
  [yielding('yield "asked";'), "Wrong yield: not an action"],
  [yielding("yield* helper();"), "Wrong yield: its type is any string"],
  [yieldingTo("Action", "yield cleared;"), TO_CALL],
  [yieldingTo("toolkit.UnknownAction", "yield cleared(); yield load.pending;"), TO_CALL],
  [yieldingTo("ReturnType<typeof cleared>", "yield cleared;"), TO_CALL],
  [yieldingTo('{ type: "cleared" }', "yield cleared;"), TO_CALL],
  [yielding('yield () => ({ type: "asked" });'), TO_CALL],
  ['run(latest("asked", () => ({ type: "asked" })));', TO_DISPATCH],
  ['run(latest("asked", async () => ({ type: "asked" })));', TO_DISPATCH],
  ['run(latest("asked", function* () { yield { type: "asked" }; }));', TO_DISPATCH],
  [
    mounting(
      'state: 0, reducer: (n) => n, effects: [latest("lost", async function* () { yield { type: "x" }; })]',
    ),
    "Wrong yield: no action has the type x",
  ],
  [mounting('state: "0", reducer: (n) => n'), "Type 'string' is not assignable to type 'number'"],
  [
    'mount(root, "key", { state: { a: 0 }, reducer: (s) => s }) satisfies Store<{ a: number; b: 1 }, Act>;',
    "Property 'b' is missing",
  ],
  ['checked([JSON.parse("")]);', "Not checked: a binding or a module has the type any"],
];

export const PROGRAM = [...PRELUDE, ...MISTAKES.map(([program]) => program)];

/** `output` is what a compiler says of `PROGRAM`. */
export function assertOneLineEach(output: string) {
  const lines = output.split("\n");
  const errors = lines.filter((line) => /\bTS\d+/.test(line));
  assertEquals(errors.length, MISTAKES.length, output);
  MISTAKES.forEach(([, complaint], i) => assertStringIncludes(errors[i], complaint));
  // A compiler indents each further line of an error. Deno also shows the place in the source.
  assertEquals(lines.filter((line) => /^ {2}[A-Z]/.test(line)), []);
}
