import { assertEquals } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { startProgram } from "../support/process.ts";

async function assertPrints(example: string, lines: string[]) {
  const { code, output } = await startProgram(`examples/${example}/main.ts`).ended;
  assertEquals([code, ...output.trimEnd().split("\n")], [0, ...lines]);
}

describe("the example", () => {
  it("setting_handlers gives each handler by qualifier and in the set, and lets two reach each other", async () => {
    await assertPrints("setting_handlers", [
      "Turned on sound (in the set: true). On: sound",
      "Turned on airplane (in the set: true). On: airplane, sound",
      "Turned on wifi (in the set: true). On: wifi, sound",
    ]);
  });

  it("plugins registers plugins by preset, and leaves one out", async () => {
    await assertPrints("plugins", [
      'full has trim, shout: "HELLO"',
      'quiet has trim: "hello"',
      "By class and by name, one instance: true",
    ]);
  });

  it("screens shows a child's entries to a transient factory, and not to a singleton", async () => {
    await assertPrints("screens", [
      "The app's transient: Home, Reports",
      "The screen's transient: Home, Reports, Cart",
      "The singleton, from the screen: Home, Reports",
      "Created: Cart",
      "Created: Reports",
    ]);
  });

  it("named_default is strict, then falls back without building an unused default", async () => {
    await assertPrints("named_default", [
      "Strict by default:",
      "Cannot create resolver: 1 problem",
      "",
      'Missing binding: "Log:audit"',
      "  Sink -> Log:audit",
      '  Hint: "Log" is bound',
      "",
      "firstOf, at the consumer:",
      "  (the default is built)",
      "  alone: console",
      "  with the named one: audit file",
      "fallback, in a library's module:",
      "  (the default is built)",
      "  alone: console",
      "  with the app's own: audit file",
      "optional:",
      "  absent: no metrics",
      "  present: counters",
    ]);
  });

  it("feature_flag builds only the chosen implementation and its dependencies", async () => {
    await assertPrints("feature_flag", [
      "By a flag: memory (built memory)",
      "By a flag: disk (built folder, disk)",
      "By a flag: cloud (built cloud)",
      "By a parameter: memory (built memory)",
      "By the list: disk (built folder, disk)",
    ]);
  });

  it("sign_in follows a changing value, and disposes each session", async () => {
    await assertPrints("sign_in", [
      "provider: admin, lazy: admin",
      "Signed out, and sent: admin to support",
      "provider: guest, lazy: admin",
      "Signed out, and sent: guest to support",
    ]);
  });

  it("overrides replaces one binding in a child and in a test, and keeps lists private", async () => {
    await assertPrints("overrides", [
      "In a child: a customer pays 150 for a pear",
      "In a test: a customer pays 1 for a fake",
      "In the app: a customer pays 200 for a pear",
      "Sign-up rules: has an address",
      "Order rules: in stock, paid",
    ]);
  });
});
