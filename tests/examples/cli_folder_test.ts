import { assertEquals } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { cliHome } from "../support/cli.ts";
import { isBun } from "../support/process.ts";

const FILES = {
  "my photos/a": "rye",
  "my photos/b": "rye",
  "my photos/c": "rye",
  "my photos/mine.json": '{ "ignore": ["c"] }',
  "elsewhere/a": "barley",
  "elsewhere/b": "barley",
};
const FOUND = ["2 files of 3 bytes", "  ~/my photos/a", "  ~/my photos/b"];
const IN_PHOTOS = { script: 'cd "my photos" && exec "$@" > "$0"', env: ["DUPES_CONFIG=mine.json"] };

describe("the cli example starts a relative path at the folder that the user is in", () => {
  it("when it is run directly, whatever INIT_CWD an outer task has left", async () => {
    using home = cliHome(FILES);
    const env = [...IN_PHOTOS.env, `INIT_CWD=${home.path("elsewhere")}`];
    assertEquals((await home.launch(["find", "."], { ...IN_PHOTOS, env }).result).out, FOUND);
  });

  // Only Deno has the task.
  if (isBun) return;

  it("when it is run as a task, which passes its exit code on", async () => {
    using home = cliHome(FILES);
    const task = (...args: string[]) => home.launch(args, { ...IN_PHOTOS, task: true }).result;
    const { code, out } = await task("find", ".");
    assertEquals([code, out], [0, FOUND]);
    assertEquals((await task("find")).code, 2);
  });
});
