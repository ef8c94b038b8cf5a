import { createResolver, override, value } from "@sheaf/sheaf";
import { testStore } from "@sheaf/sheaf/testing";
import { assertEquals } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { dupes } from "../../examples/cli/app.ts";
import { Config } from "../../examples/cli/config.ts";
import { type Database, Db } from "../../examples/cli/database.ts";
import { HashFile, type Reading } from "../../examples/cli/files.ts";
import { Effects, initialState, reducer } from "../../examples/cli/hashing.ts";
import { Terminal } from "../../examples/cli/terminal.ts";
import { gate } from "../support/async.ts";

const CHANGING: Reading = { kind: "changing" };

function hashed(path: string): Reading {
  return { kind: "hashed", file: { path, stamp: "stamp", size: 1 }, hash: "hash" };
}

/** Queues `paths` for the example's effects, on virtual time and two at a time. */
function startHashing(
  paths: string[],
  read: (path: string, attempt: number) => Reading | Promise<Reading>,
) {
  const reads: string[] = [];
  const saved: string[] = [];
  const progress: string[] = [];
  const db: Partial<Database> = { save: ({ path }) => saved.push(path) };
  const terminal: Partial<Terminal> = { showProgress: (text) => progress.push(text) };
  const app = createResolver([
    dupes(),
    value(override(Config), { database: "", jobs: 2, ignore: [] }),
    value(override(Db), db as Database),
    value(override(Terminal), terminal as Terminal),
    value(override(HashFile), async (path) => {
      reads.push(path);
      return await read(path, reads.filter((each) => each === path).length);
    }),
  ]);
  const store = testStore({ state: initialState, reducer, effects: app.get(Effects) });
  for (const path of paths) store.dispatch({ type: "queued", path });
  return { ...store, reads, saved, progress };
}

describe("the cli example's hashing", () => {
  it("waits twice as long before each new try of a changing file, and then gives up", async () => {
    await using store = startHashing(["log"], () => CHANGING);
    for (const [index, ms] of [100, 200, 400, 800, 1600].entries()) {
      await store.advance(ms - 1);
      assertEquals(store.reads.length, index + 1);
      await store.advance(1);
      assertEquals(store.reads.length, index + 2);
    }
    const problems = store.output.map((action) =>
      action.type === "finished" && action.outcome.kind === "unreadable" &&
      action.outcome.problem.message
    );
    assertEquals([problems, store.saved], [["Cannot read log: it keeps changing"], []]);
  });

  it("saves a file once it holds still, and tries no more", async () => {
    await using store = startHashing(["a"], (path, tries) => tries < 3 ? CHANGING : hashed(path));
    await store.advance(299);
    assertEquals(store.saved, []);
    await store.advance(60_000);
    assertEquals([store.saved, store.reads.length], [["a"], 3]);
  });

  it("reads as many files at a time as the settings say, and shows its progress", async () => {
    const gates = new Map(["a", "b", "c"].map((path) => [path, gate<Reading>()]));
    await using store = startHashing([...gates.keys()], (path) => gates.get(path)!.promise);
    await store.advance(100);
    assertEquals([store.reads, store.progress.at(-1)], [["a", "b"], "Read 0 of 3 files"]);

    gates.get("b")!.resolve(hashed("b"));
    await store.advance(100);
    assertEquals([store.reads, store.progress.at(-1)], [["a", "b", "c"], "Read 1 of 3 files"]);

    for (const [path, { resolve }] of gates) resolve(hashed(path));
    await store.advance(100);
    assertEquals(store.progress.at(-1), "");
  });

  it("at shutdown saves a hash that is just finishing, starts nothing and clears its line", async () => {
    const last = gate<Reading>();
    const store = startHashing(["a", "log", "c"], (path) => path === "a" ? last.promise : CHANGING);
    await store.advance(0);
    const disposal = store.dispose();
    last.resolve(hashed("a"));
    await disposal;
    assertEquals([store.saved, store.reads, store.progress.at(-1)], [["a"], ["a", "log"], ""]);
  });
});
