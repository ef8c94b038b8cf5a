import { assertEquals } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { join } from "node:path";
import { compile, COMPILER } from "../support/compile.ts";

const FILES = ["disposers.ts", "waits.ts"];

describe(`the types, on ${COMPILER}`, () => {
  it(`accept and refuse what ${FILES.join(", ")} expect`, async () => {
    const files = FILES.map((name) => join(import.meta.dirname!, name));
    assertEquals(await compile(...files), { code: 0, output: "" });
  });
});
