import { assertEquals } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { execFileSync } from "node:child_process";
import { chmodSync, linkSync, rmSync, symlinkSync, utimesSync } from "node:fs";
import process from "node:process";
import { cliHome } from "../support/cli.ts";

const MEDDLING = { program: "tests/examples/programs/meddling_cli.ts" };
const PAIR = { "d/a": "rye", "d/b": "rye" };
const PAIR_FOUND = ["2 files of 3 bytes", "  ~/d/a", "  ~/d/b"];

const oneSet = (among: number, read: number) =>
  `Found 1 set of duplicates among ${among} files, and read ${read} file${read === 1 ? "" : "s"}`;

describe("the cli example's find", () => {
  it("lists duplicates, largest first, and reads no file that is empty or alone in size", async () => {
    using home = cliHome({
      ...PAIR,
      "d/other": "oat",
      "d/deep/er/x": "barley",
      "e/y": "barley",
      "e/alone": "buckwheat",
      "e/empty": "",
      "e/void": "",
    });
    assertEquals(await home.run("find", "e", "d"), {
      code: 0,
      out: ["2 files of 6 bytes", "  ~/d/deep/er/x", "  ~/e/y", "", ...PAIR_FOUND],
      err: ["Found 2 sets of duplicates among 8 files, and read 5 files"],
    });
  });

  it("tells large files apart by their last byte", async () => {
    const body = "x".repeat(3_000_000);
    using home = cliHome({ "d/a": `${body}1`, "d/b": `${body}1`, "d/c": `${body}2` });
    const { out } = await home.run("find", "d");
    assertEquals(out, ["2 files of 3,000,001 bytes", "  ~/d/a", "  ~/d/b"]);
  });

  it("reads again only what has changed, even if its size and mtime have not", async () => {
    using home = cliHome({ ...PAIR, "d/c": "rye" });
    utimesSync(home.path("d/c"), 1000, 1000);
    assertEquals((await home.run("find", "d")).err, [oneSet(3, 3)]);
    home.write("d/c", "oat");
    utimesSync(home.path("d/c"), 1000, 1000);
    assertEquals(await home.run("find", "d"), { code: 0, out: PAIR_FOUND, err: [oneSet(3, 1)] });
  });

  it("leaves out a deleted file, whose hash stays until it is pruned", async () => {
    using home = cliHome({ ...PAIR, "d/c": "rye" });
    await home.run("find", "d");
    rmSync(home.path("d/c"));
    assertEquals((await home.run("find", "d")).out, PAIR_FOUND);
    assertEquals(await home.run("prune"), { code: 0, out: ["Forgot 1 file"], err: [] });
    assertEquals(home.stored(), ["~/d/a", "~/d/b"]);
  });

  it("counts a file once, whatever hard links and overlapping folders lead to it", async () => {
    using home = cliHome({ ...PAIR, "d/sub/one": "barley" });
    linkSync(home.path("d/sub/one"), home.path("d/same"));
    symlinkSync("d", home.path("alias"));
    assertEquals(await home.run("find", "d/sub", "alias", "d", "./d/"), {
      code: 0,
      out: PAIR_FOUND,
      err: [oneSet(3, 2)],
    });
  });

  it("passes over a ring of links, a FIFO and its own database", async () => {
    using home = cliHome(PAIR);
    symlinkSync("pong", home.path("d/ping"));
    symlinkSync("ping", home.path("d/pong"));
    symlinkSync("..", home.path("d/up"));
    symlinkSync("a", home.path("d/link"));
    execFileSync("mkfifo", [home.path("d/fifo")]);
    assertEquals(await home.run("find", "."), { code: 0, out: PAIR_FOUND, err: [oneSet(2, 2)] });
  });

  it("shows each odd name on one line, as text, and knows it again", async () => {
    const shown = {
      "\x1b[31mred": '"~/-d/\\u001b[31mred"',
      "'; DROP TABLE hashes; --": "~/-d/'; DROP TABLE hashes; --",
      "back\\slash": "~/-d/back\\slash",
      "new\nline": '"~/-d/new\\nline"',
      "space ": '"~/-d/space "',
      "\x9b2J": '"~/-d/\\u009b2J"',
      "\u202egpj.exe": '"~/-d/\\u202egpj.exe"',
      "麦🌾": "~/-d/麦🌾",
    };
    using home = cliHome();
    for (const name of Object.keys(shown)) home.write(`-d/${name}`, "rye");
    const out = ["8 files of 3 bytes", ...Object.values(shown).map((path) => `  ${path}`)];
    assertEquals(await home.run("find", "./-d"), { code: 0, out, err: [oneSet(8, 8)] });
    assertEquals(await home.run("find", "--", "-d"), { code: 0, out, err: [oneSet(8, 0)] });
  });

  it("reports a name that is not UTF-8, even beside the name that it decodes to", async () => {
    using home = cliHome({ ...PAIR, "d/y\ufffd": "barley" });
    const script = String.raw`touch "$(printf 'x\377')" "$(printf 'y\377')"`;
    execFileSync("sh", ["-c", script], { cwd: home.path("d") });
    assertEquals(await home.run("find", "d"), {
      code: 1,
      out: PAIR_FOUND,
      err: [
        "Cannot read ~/d/x\ufffd: its name is not UTF-8",
        "Cannot read ~/d/y\ufffd: its name is not UTF-8",
        oneSet(3, 2),
      ],
    });
  });

  it("reports what it may not read, lists the rest and exits with 1", async () => {
    using home = cliHome({ ...PAIR, "d/secret": "rye", "d/shut/c": "rye" });
    chmodSync(home.path("d/secret"), 0);
    chmodSync(home.path("d/shut"), 0);
    // Root reads everything, unless it gives that up.
    const isRoot = process.getuid?.() === 0;
    const under = isRoot ? ["setpriv", "--bounding-set=-dac_override,-dac_read_search"] : [];
    const result = await home.launch(["find", "d"], { under }).result;
    chmodSync(home.path("d/shut"), 0o700);
    assertEquals(result, {
      code: 1,
      out: PAIR_FOUND,
      err: [
        "Cannot read ~/d/shut: permission denied",
        "Cannot read ~/d/secret: permission denied",
        oneSet(3, 2),
      ],
    });
  });

  it("passes over a file that vanishes or turns into a FIFO after it is listed", async () => {
    using home = cliHome({ ...PAIR, "d/vanishes": "rye", "d/turns_fifo": "rye" });
    const { result } = home.launch(["find", "d"], MEDDLING);
    assertEquals(await result, { code: 0, out: PAIR_FOUND, err: [oneSet(4, 2)] });
  });

  it("goes by the final content of a file that changes while it is read", async () => {
    using home = cliHome({ "d/changes": "old", "d/new": "rewritten", "d/newer": "different" });
    home.write("d/old", "old");
    const { code, out } = await home.launch(["find", "d"], MEDDLING).result;
    assertEquals([code, out], [0, ["2 files of 9 bytes", "  ~/d/changes", "  ~/d/new"]]);
  });

  it("pairs 10,000 files into a pipe, and reads none again for a reader that leaves", async () => {
    using home = cliHome();
    const sets: string[][] = [];
    for (let i = 0; i < 5_000; i++) {
      const id = String(i).padStart(4, "0");
      const names = ["left", "right"].map((side) => `${side}/${id.slice(0, 2)}/${id}`);
      for (const name of names) home.write(name, id);
      sets.push(["", "2 files of 4 bytes", ...names.map((name) => `  ~/${name}`)]);
    }
    const found = "Found 5,000 sets of duplicates among 10,000 files";
    const pipeTo = (reader: string) => {
      const script = `{ "$@"; echo "Exit $?" >&2; } | ${reader} > "$0"`;
      return home.launch(["find", "."], { script }).result;
    };

    const first = await pipeTo("cat");
    assertEquals(first.err, [`${found}, and read 10,000 files`, "Exit 0"]);
    assertEquals(first.out, sets.flat().slice(1));
    const second = await pipeTo("head -n 1");
    assertEquals(second.err, [`${found}, and read 0 files`, "Exit 0"]);
  });
});
