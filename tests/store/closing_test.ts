// At which yield a cancelled generator is closed. Most are made from text, since a runtime may drop
// comments and rewrite strings as it loads a file.

import { type Effect, take } from "@sheaf/sheaf";
import { assertEquals } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { ticks } from "../support/async.ts";
import { range } from "../support/graph.ts";
import { type Act, act, type Log, setUp, timed } from "../support/store.ts";

/** Runs `body` as an effect, cancels it, and gives what it has put in `log`. */
async function cancelled(body: string) {
  const log: unknown[] = [];
  const make = new Function(
    "log",
    "page",
    `return async function* ({ actions, delay }) { ${body} }`,
  );
  await using store = setUp();
  const task = store.run(make(log, { next: 2, size: 4 }));
  task.cancel();
  await task.done;
  assertEquals(store.errors, []);
  return log;
}

const WORDS = "finally { for await, it.next(), yield* and yield";

describe("a cancelled run whose catch yields", () => {
  const harmless: Record<string, string> = {
    "nothing else": "",
    "a member named next": "const after = page.next, text = page.next.toFixed();",
    "the finally of a promise": "Promise.resolve().finally(() => {});",
    "a line comment": `// ${WORDS}, isn't it\n`,
    "a block comment": `/* ${WORDS}\n " */`,
    "strings": `const texts = ["\\" ${WORDS}", '// ${WORDS}'];`,
    "a template": `const text = \`$5 \\\` \${page.size}\n${WORDS}\`;`,
    "a comment after a division": `const half = page.size / 2; // ${WORDS}\n`,
    "a comment after a regular expression": `const blank = /\\s+/g;\n// ${WORDS}\n`,
    "the bare word after a nested template": "const a = `${`${1}`}`, b = 'finally'; // finally\n",
  };
  for (const [name, code] of Object.entries(harmless)) {
    it(`is closed there, beside ${name}`, async () => {
      const body = `${code}
        try { await delay(1000); } catch { yield { type: "failed" }; log.push("rolled back"); }
        finally { ${code} log.push("cleaned up"); }`;
      assertEquals(await cancelled(body), ["cleaned up"]);
    });
  }
});

describe("a cancelled run with no yield inside its finally or for await", () => {
  const CHARGE = 'yield { type: "charging" }; log.push("charged");';
  const LOOP = 'for await (const action of actions("answered"))';
  const CAUGHT = "try { await delay(1000); } catch {}";
  const before: Record<string, string> = {
    "a loop over actions": `${LOOP} { if (action.n) break; }`,
    "a loop with no braces": `${LOOP} if (action.n) break;`,
    "a loop with no braces and no semicolon": `${LOOP} if (action.n) break\n`,
    "a loop, and inside a while loop": `${LOOP} { break; } while (page.size-- > 3)`,
    "a loop whose if has a yield in its else": `if (1) ${LOOP} {} else yield {};`,
    "a loop whose own if has its else already": `if (1) ${LOOP} if (1) 1; else 2; else yield {};`,
    "a loop around a do, and inside a while": `${LOOP} do; while (0); while (page.size-- > 3)`,
    "a catch and a finally": `${CAUGHT} finally { page.size = 0; }`,
    "a finally and a regular expression": `${CAUGHT} finally {} /'/.test("");`,
    "a finally with a nested template": `${CAUGHT} finally { \`\${\`yield\`}\`; }`,
    "a call of next in a template": `${CAUGHT} if (0) \`id-\${ids.next().value}\`;`,
  };
  for (const [name, code] of Object.entries(before)) {
    it(`is closed at the yield after ${name}`, async () => {
      assertEquals(await cancelled(`${code} ${CHARGE}`), []);
    });
  }

  it("is closed at the yield after a loop that the runtime has loaded from a file", async () => {
    await using store = setUp();
    let charges = 0;
    const task = store.run(async function* ({ actions }) {
      for await (const { n } of actions("answered")) {
        if (n) break;
      }
      yield act("charging");
      charges++;
    });
    task.cancel();
    await task.done;
    assertEquals([charges, store.getState()], [0, []]);
  });

  it("goes on if a slash leaves its blocks in doubt, and a yield follows either", async () => {
    for (const doubt of ["page.size++ / 2;", "{} /}/;", "{} /'/;", "page.size\n/ 2;"]) {
      for (const code of [`${CAUGHT} finally {}`, `${LOOP} {}`]) {
        assertEquals(await cancelled(`${doubt} ${code} ${CHARGE}`), ["charged"], doubt);
      }
    }
  });

  it("is closed in spite of such a doubt, if no yield follows either", async () => {
    const body = `{} /a+/;\n try { ${CAUGHT} ${CHARGE} } finally { "yield"; } // yield\n`;
    assertEquals(await cancelled(body), []);
  });

  const HUGE = 10_000_000;
  const huge: Record<string, () => string> = {
    "string": () => `void "${"a\\n".repeat(HUGE / 3)}";`,
    "template": () => `void \`${"a$".repeat(HUGE / 2)}\`;`,
    "comment": () => `/* ${"* ".repeat(HUGE / 2)} */`,
    "line of strings after a division": () => `void [1 / 2${", 'a'".repeat(HUGE / 50)}];\n`,
  };
  for (const [name, code] of Object.entries(huge)) {
    it(`is closed with no error beside a huge ${name}`, async () => {
      assertEquals(await cancelled(`${code()} ${CAUGHT} finally {} ${CHARGE}`), []);
    });
  }
});

describe("a cancelled run whose finally yields", () => {
  const cleanUp = (keyword = "finally") =>
    `try { await delay(1000); } ${keyword} { yield { type: "stopped" }; log.push("cleaned up"); }`;
  const misleading = [
    ...["/'/", '/"/', "/`/", "/\\//", "/[/]/", "/[/*]/", "/a\\/*/", "/[//]/", "/\\/\\//"],
    ...["'//'", "'/*'", '"\'"', "'\\\\'", "'`'", "`'`", "`//`", "`/*`", "`\\\\`", "`$`"],
    ...["`${`'`}`", "`${'`'}`", '`${"}"}\'`', "`${{ a: '`' }.a}`", "`${/`/}`", "`${1 /* ` */}`"],
    ...["4 / 2", "4 / '2' / 1", "(4) / 2 /* ' */"],
  ];
  it("cleans up, whatever signs stand before and after it on its line", async () => {
    for (const before of misleading) {
      for (const after of misleading) {
        const body = `void (${before}); ${cleanUp()} void (${after}); /* */`;
        assertEquals(await cancelled(body), ["cleaned up"], body);
      }
    }
  });

  it("cleans up, with a comment after the keyword", async () => {
    for (const before of ["", "/'/;"]) {
      for (const keyword of ["finally /* tidy */", "finally // tidy\n"]) {
        assertEquals(await cancelled(before + cleanUp(keyword)), ["cleaned up"]);
      }
    }
  });

  it("cleans up, after a slash that only a parser could tell", async () => {
    for (
      const doubt of ["{} /'/", "{} /}/", "for (const _ of /'/.exec(`'`))", "page.size++ / '/'"]
    ) {
      assertEquals(await cancelled(`${doubt}; ${cleanUp()} void "'";`), ["cleaned up"], doubt);
    }
  });

  it("cleans up in a generator that it steps through by hand", async () => {
    for (const call of ["inner.next()", "inner.next?.()", "inner.next.call(inner)"]) {
      const body = `const inner = (async function* () {}).call();
        void ${call};
        try { await delay(1000); } catch { yield { type: "stopped" }; log.push("went on"); }`;
      assertEquals(await cancelled(body), ["went on"]);
    }
  });

  const yields = (count: number) => `for (let i = 1; i <= ${count}; i++) { yield {}; log[0] = i; }`;

  it("may drop 16 yields there", async () => {
    assertEquals(await cancelled(`try { await delay(1000); } finally { ${yields(99)} }`), [16]);
  });

  it("may drop 32 once closing it has sent it there", async () => {
    assertEquals(await cancelled(`try { yield {}; } finally { ${yields(99)} }`), [32]);
  });

  it("is closed at the second yield of one type with a wait between them", async () => {
    const step = 'yield { type: "step" }; log.push("step"); await delay(1).catch(() => {});';
    assertEquals(await cancelled(`try { await delay(1000); } finally { ${step} ${step} }`), [
      "step",
    ]);
  });
});

describe("the clean-up of a cancelled run", () => {
  /** How many rounds of `step` come in the turn of the cancellation. */
  async function promptRounds(
    step: (context: Parameters<Effect<Log, Act>>[0]) => Promise<unknown>,
  ) {
    let rounds = 0;
    await using store = setUp();
    const task = store.run(async function* (context) {
      await take(context, "never").catch(() => {});
      for (const _ of range(100)) await step(context).then(() => rounds++, () => {});
      yield act("done");
    });
    task.cancel();
    await ticks(2000);
    const prompt = rounds;
    await task.done;
    return prompt;
  }

  it("goes straight past 16 forks, and then waits a turn for each", async () => {
    assertEquals(await promptRounds(({ fork }) => fork(async function* () {}).done), 16);
  });

  it("finds 17 streams ended, and then has its reads refused", async () => {
    assertEquals(await promptRounds(({ actions }) => actions("never").next()), 17);
  });
});

describe("clean-up that yields twice with a wait between", () => {
  async function isFinished(secondType: string) {
    let hasFinished = false;
    const store = timed(async function* ({ delay }) {
      try {
        await delay(1000);
      } finally {
        yield act("closing");
        await delay(1).catch(() => {});
        yield act(secondType);
        hasFinished = true;
      }
    });
    await store.dispose();
    return hasFinished;
  }

  it("is cut short if the two have one type, and not otherwise", async () => {
    assertEquals([await isFinished("closing"), await isFinished("closed")], [false, true]);
  });
});
