import { assert, assertEquals } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { existsSync, readdirSync, symlinkSync, truncateSync } from "node:fs";
import { DatabaseSync } from "node:sqlite";
import { cliHome } from "../support/cli.ts";

const USAGE = [
  "Usage: dupes [--help] COMMAND",
  "",
  "  find FOLDER...  List the files that have the same content, largest first",
  "  prune           Forget the hashes of files that have changed or gone",
  "  config          Show the settings and their file, which DUPES_CONFIG may name",
];
const PAIR = { "d/a": "rye", "d/b": "rye" };

const failure = (line: string) => ({ code: 1, out: [], err: [line] });

describe("the cli example's commands", () => {
  it("prints its usage without reading the settings or opening the database", async () => {
    using home = cliHome();
    home.configure("not JSON");
    for (const args of [["--help"], ["find", "-h"]]) {
      assertEquals(await home.run(...args), { code: 0, out: USAGE, err: [] });
    }
    assertEquals(readdirSync(home.path(".")), [".config"]);
  });

  it("exits with 2 and the usage on a wrong argument, and builds nothing", async () => {
    using home = cliHome();
    home.configure("not JSON");
    const cases: [string[], string][] = [
      [[], "Missing argument: COMMAND"],
      [["find"], "Missing argument: FOLDER"],
      [["constructor"], 'Unknown command: "constructor"'],
      [["\x1b[2J"], 'Unknown command: "\\u001b[2J"'],
      [["find", ".", "--delete"], 'Unknown option: "--delete"'],
      [["prune", "now"], 'Unexpected argument: "now"'],
    ];
    for (const [args, line] of cases) {
      assertEquals(await home.run(...args), { code: 2, out: [], err: [line, "", ...USAGE] });
    }
    assertEquals(readdirSync(home.path(".")), [".config"]);
  });

  it("shows the default settings without opening the database", async () => {
    using home = cliHome();
    const { code, out } = await home.run("config");
    const defaults = { database: "~/.cache/dupes/hashes.db", jobs: 4, ignore: [".git"] };
    assertEquals([code, JSON.parse(out.join(""))], [0, defaults]);
    assertEquals(readdirSync(home.path(".")), []);
  });

  it("follows settings that start with a byte order mark", async () => {
    using home = cliHome({ ...PAIR, "d/old/c": "rye" });
    home.write("etc/mine.json", '\ufeff{ "database": "mine.db", "ignore": ["old"] }');
    const { result } = home.launch(["find", "d"], { env: ["DUPES_CONFIG=etc/mine.json"] });
    assertEquals((await result).out, ["2 files of 3 bytes", "  ~/d/a", "  ~/d/b"]);
    assertEquals(readdirSync(home.path("etc")).sort(), ["mine.db", "mine.json"]);
  });

  it("on Ctrl-C exits with 130, closes the database and keeps every finished hash", async () => {
    using home = cliHome({ ...PAIR, "large/vast": "", "large/waiting": "" });
    home.configure('{ "jobs": 1 }');
    // These take no room, and far longer to read than a test may last.
    for (const name of ["vast", "waiting"]) truncateSync(home.path(`large/${name}`), 2 ** 40);
    const program = "tests/examples/programs/meddling_cli.ts";
    const tool = home.launch(["find", "d", "large"], { program });
    await tool.printed(/Reading the vast file/);
    await tool.kill("SIGINT");

    const { code, out, err } = await tool.result;
    assertEquals([code, out, [...new Set(err)]], [130, [], ["Reading the vast file"]]);
    assert(!existsSync(`${home.database}-wal`), "SQLite removes its log when it is closed");
    assertEquals(home.stored(), ["~/d/a", "~/d/b"]);
  });
});

describe("the cli example fails in one line", () => {
  it("for a folder that is missing, a file or a ring of links", async () => {
    using home = cliHome(PAIR);
    symlinkSync("ring", home.path("ring"));
    const cases = [
      ["nowhere", "Cannot search nowhere: no such file or directory"],
      ["", 'Cannot search "": no such file or directory'],
      ["d/a", "Cannot search d/a: not a directory"],
      ["ring", "Cannot search ring: too many symbolic links encountered"],
    ];
    for (const [folder, line] of cases) {
      assertEquals(await home.run("find", "d", folder), failure(line));
    }
  });

  it("for settings that are malformed", async () => {
    using home = cliHome(PAIR);
    const prefix = "Cannot read the settings in ~/.config/dupes/config.json: ";
    const cases = [
      ["[]", "they must be a JSON object"],
      ['{ "job": 2 }', '"job" is not one of "database", "jobs" and "ignore"'],
      ['{ "jobs": 0 }', '"jobs" must be a whole number from 1 to 64'],
      ['{ "database": null }', '"database" must be the path of a file'],
      ['{ "ignore": ["a/b"] }', '"ignore" must be a list of names, with no slashes'],
    ];
    for (const [text, reason] of cases) {
      home.configure(text);
      assertEquals(await home.run("find", "d"), failure(prefix + reason));
    }

    // Each runtime has its own words for this, which may quote the text.
    home.configure('{\n"jobs":\nfour\n}');
    const { code, err } = await home.run("find", "d");
    assertEquals([code, err.length, err[0].startsWith(prefix)], [1, 1, true]);
  });

  it("for a file of settings that is named and missing", async () => {
    using home = cliHome();
    assertEquals(
      await home.launch(["config"], { env: ["DUPES_CONFIG=lost.json"] }).result,
      failure("Cannot read the settings in ~/lost.json: no such file or directory"),
    );
  });

  it("for a database that another writer will not let go", async () => {
    using home = cliHome(PAIR);
    await home.run("prune");
    using sql = new DatabaseSync(home.database);
    sql.exec("BEGIN IMMEDIATE");
    assertEquals(
      await home.run("find", "d"),
      failure("Cannot use the database ~/.cache/dupes/hashes.db: database is locked"),
    );
  });
});
