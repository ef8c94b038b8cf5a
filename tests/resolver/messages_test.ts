import {
  decorate,
  defineModule,
  EffectError,
  fallback,
  intoMap,
  intoSet,
  override,
  ResolveError,
  scope,
  singleton,
  transient,
  value,
} from "@sheaf/sheaf";
import {
  assert,
  assertEquals,
  assertRejects,
  assertStringIncludes,
  assertThrows,
} from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { runInNewContext } from "node:vm";
import {
  A,
  All,
  B,
  ByKey,
  C,
  fail,
  fresh,
  graphError,
  range,
  resolve,
  same,
  tokens,
} from "../support/graph.ts";
import { startProgram } from "../support/process.ts";

describe("what was thrown", () => {
  const ring = new AggregateError([new Error("Inner")]);
  ring.errors.push(ring);
  const revoked = Proxy.revocable({}, {});
  revoked.revoke();
  const cases: [name: string, thrown: unknown, reason: string][] = [
    ["quotes", new Error('relation "users" does not exist'), 'relation "users" does not exist'],
    ["a backslash", new Error("cannot open C:\\data"), "cannot open C:\\data"],
    ["further lines", new Error("one\r\nHint: two\n"), "one\n    Hint: two\n    "],
    [
      "control characters",
      new Error("\x1b[2J\r\u2028\u202e é😀"),
      "\\u001b[2J\\u000d\\u2028\\u202e é😀",
    ],
    [
      "the first and last of each range of control characters",
      "\x1f ~\x7f\x9f\xa0\u2027\u202f\u2065\u2066\u2069\u206a",
      "\\u001f ~\\u007f\\u009f\xa0\u2027\u202f\u2065\\u2066\\u2069\u206a",
    ],
    ["a plain object", { message: "Refused" }, "Refused"],
    ["another realm's error", runInNewContext('new Error("Foreign")'), "Foreign"],
    ["several errors", new AggregateError([new Error("IPv6"), "IPv4"]), "IPv6; IPv4"],
    ["a ring of errors", ring, "Inner"],
    ["only a cause", new Error("", { cause: "Deeper" }), "Deeper"],
    ["only a name", new RangeError(), "RangeError"],
    ["a string", 'no "luck"', 'no "luck"'],
    ["null", null, "null"],
    ["what cannot be read", revoked.proxy, "an object"],
  ];
  for (const [name, thrown, reason] of cases) {
    it(`is told by a factory, a disposer and an effect, with ${name}`, async () => {
      const app = resolve(
        singleton(A, [], () => fail(thrown)),
        singleton(B, [], fresh, { dispose: () => fail(thrown) }),
      );
      assertEquals(
        assertThrows(() => app.get(A), ResolveError).message,
        `Cannot resolve "A": "A" failed: ${reason}\n  A`,
      );
      app.get(B);
      const { message, errors } = await assertRejects(() => app.dispose(), AggregateError);
      assertEquals([message, errors[0] === thrown], [
        `Cannot dispose resolver: B failed\n  B: ${reason}`,
        true,
      ]);
      assertEquals(
        new EffectError("job", undefined, thrown).message,
        `Effect "job" failed: ${reason}`,
      );
    });
  }

  for (const call of ["start", "dispose"]) {
    it(`shows with its name when two fail to ${call}, logged or uncaught`, async () => {
      for (const way of ["logged", "uncaught"]) {
        const { output } = await startProgram("tests/resolver/programs/failing.ts", call, way)
          .ended;
        for (const n of [1, 2]) assert(new RegExp(`Name${n}.*Reason${n}`).test(output), output);
      }
    });
  }

  it("leaves the error of a disposal its name and its stack", async () => {
    const app = resolve(singleton(A, [], fresh, { dispose: () => fail("Boom") }));
    app.get(A);
    const { name, stack } = await assertRejects(() => app.dispose(), AggregateError);
    assertEquals(name, "AggregateError");
    assert(/\n +at /.test(String(stack)), stack);
  });
});

describe("a stack overflow that is a process's first error", () => {
  const outputOf = async (program: string) =>
    (await startProgram("tests/resolver/programs/overflowing.ts", program).ended).output;

  for (const program of ["provider", "set", "get", "chain"]) {
    it(`is the reason and the cause of a ResolveError, through a ${program}`, async () => {
      const output = await outputOf(program);
      assert(/^ResolveError: .* failed: Maximum call stack.*\nRangeError\n$/.test(output), output);
    });
  }

  it("is the cause of the error for a module that lists itself", async () => {
    assertEquals(
      await outputOf("module"),
      'TypeError: Cannot call module "users": it lists itself without end\nRangeError\n',
    );
  });
});

describe("a duplicate binding", () => {
  const TWICE = "Hint: if one module is listed twice";
  const network = (port: number) => [value(B, {}), singleton(C, [], () => port)];

  it("is told by both positions, and by no hint of a repeat for different modules", () => {
    const { message } = graphError([[value(B, 1), value(A, 1)], false, [[value(A, 2)]]]);
    assertStringIncludes(message, "Bound at bindings[0][1] and at bindings[2][0][0]\n");
    for (const each of [message, graphError([[value(A, 1)], [value(A, 2)]]).message]) {
      assert(!each.includes(TWICE));
    }
  });

  it("hints at a module that is listed twice, and the hint works", () => {
    assertStringIncludes(
      graphError([network(80), network(80)]).message,
      `at bindings[1][1]\n  ${TWICE}`,
    );
    const named = defineModule("network", network);
    assertEquals(resolve(named(80), named(80)).get(C), 80);
  });

  it("is told by position between two calls of a named module, in a child and in a scope", () => {
    const named = defineModule("network", network);
    assertStringIncludes(
      graphError([named(80), named(81)]).message,
      'in module "network" at bindings[0][0] and in module "network" at bindings[1][0]',
    );
    assertStringIncludes(
      graphError([value(A, 2)], resolve(value(A, 1))).message,
      "(in an ancestor) and at bindings[0]",
    );
    const inScope = singleton(B, [scope([A], [null, value(A, 1)])], same);
    assertStringIncludes(graphError([inScope]).message, "as a scope's input and at bindings[1]");
  });
});

describe("the hint for a whole collection, where one binding is meant", () => {
  const calls = [override, fallback, (target: never) => decorate(target, [], fail)];

  it("works for a set", () => {
    for (const call of calls) {
      for (const target of [All, intoSet(All)]) {
        assertThrows(
          () => call(target as never),
          TypeError,
          "bind it to [Member, intoSet(All)], and pass Member here",
        );
      }
    }
    const app = resolve(value([A, intoSet(All)], 1), decorate(A, [], (a) => [a]));
    assertEquals([...app.get(All)], [[1]]);
  });

  it("works for a map", () => {
    for (const call of calls) assertThrows(() => call(ByKey as never), TypeError, "intoMap");
    const entry = intoMap(ByKey, "key");
    assertEquals(resolve(value(entry, 1), decorate(entry, [], (a) => [a])).get(ByKey).get("key"), [
      1,
    ]);
  });
});

describe("a long path", () => {
  /** A chain from T0 down to the last, which needs `end`. */
  const chain = (length: number, end: typeof A | typeof B) =>
    tokens(length).map((each, i, all) => transient(each, [all[i + 1] ?? end], same));
  const pathIn = (length: number) =>
    graphError(chain(length - 1, A)).problems[0].message.split("\n  ")[1];

  it("is shown whole up to 32 steps, and then by 8 at each end", () => {
    assertEquals(pathIn(32).split(" -> ").length, 32);
    assertEquals(pathIn(33).split(" -> ").slice(7, 10), ["T7", "(17 more)", "T25"]);
  });

  it("is given to each problem up to 16 steps, and past that to the first alone", () => {
    const lengthsFor = (length: number) =>
      graphError([chain(length, B), transient(B, [A, C], same)]).problems.map(({ path }) =>
        path.length
      );
    assertEquals([lengthsFor(14), lengthsFor(99)], [[16, 16], [101, 17]]);
  });

  it("keeps its last 2,000 steps or so, where providers call each other without end", () => {
    let thrown: unknown;
    const app = resolve(transient(A, [], () => fail(thrown)));
    // Each round adds a step to the error of the one before, as each call on a full stack does.
    for (const _ of range(2100)) thrown = assertThrows(() => app.get(A));
    assertEquals((thrown as ResolveError).path.length, 2049);
  });
});

describe("printing a resolver", () => {
  it("gives one line with no value, for a child and a scope too", async () => {
    const { output } = await startProgram("tests/resolver/programs/print.ts").ended;
    assertEquals(output.trim().split("\n"), [
      "Resolver { bindings: 2, open: true }",
      "Resolver { bindings: 0, open: true }",
      "Resolver { bindings: 1, open: true }",
      "{}",
    ]);
  });
});
