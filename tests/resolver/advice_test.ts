// What the manual advises in words about wiring.

import {
  allIntoSet,
  createResolver,
  decorate,
  intoMap,
  intoSet,
  qualified,
  singleton,
  token,
  value,
} from "@sheaf/sheaf";
import { assertEquals, assertStringIncludes, assertThrows } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { survivors } from "../support/async.ts";
import { compileLines, COMPILER } from "../support/compile.ts";
import { A, All, ByKey, range, same } from "../support/graph.ts";

describe("the members of a set", () => {
  it("are all wrapped by a binding that maps them into a second set", () => {
    const Wrapped = token("Wrapped").setOf<string>();
    const app = createResolver([
      value(intoSet(All), "rye"),
      singleton(allIntoSet(Wrapped), [All], (all) => [...all].map((each) => `(${each})`)),
      value(intoSet(All), "oats"),
    ]);
    assertEquals([...app.get(Wrapped)], ["(rye)", "(oats)"]);
  });

  it("cannot be decorated together", () => {
    assertThrows(() => decorate(All as never, [], same), TypeError, 'the set "All"');
  });

  it("can share a function that returns their targets", () => {
    const format = (name: string) => [intoSet(All), intoMap(ByKey, name)] as const;
    const app = createResolver([value(format("csv"), "a,b"), value(format("tsv"), "a\tb")]);
    assertEquals([app.get(All).size, app.get(ByKey).get("csv")], [2, "a,b"]);
  });
});

describe("a logger", () => {
  it("is named after its consumer by a bound function that takes the name", () => {
    const LogFor = token("LogFor").of<(name: string) => (line: string) => string>();
    const Users = token("Users").of<string>();
    const app = createResolver([
      value(LogFor, (name) => (line) => `${name}: ${line}`),
      singleton(Users, [LogFor], (logFor) => logFor(Users.name)("ready")),
    ]);
    assertEquals(app.get(Users), "Users: ready");
  });
});

describe("a qualified token", () => {
  it("is kept for as long as the token that it qualifies", async () => {
    const refs = range(100).map((id) => new WeakRef(qualified(A, `request ${id}`)));
    assertEquals(await survivors(refs), 100);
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
