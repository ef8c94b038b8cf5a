import { assert, assertEquals } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { Buffer } from "node:buffer";
import { readdirSync } from "node:fs";
import { cliHome } from "../support/cli.ts";

type Home = ReturnType<typeof cliHome>;

const PREFIX = "Cannot read the settings in ~/.config/dupes/config.json: ";
const DEFAULTS = { database: "~/.cache/dupes/hashes.db", jobs: 4, ignore: [".git"] };

async function settingsFrom(home: Home, content: string | Uint8Array) {
  home.configure(content);
  const { code, out, err } = await home.run("config");
  assertEquals(code, 0, err.join("\n"));
  return JSON.parse(out.join(""));
}

async function refusalOf(home: Home, content: string | Uint8Array) {
  home.configure(content);
  const { code, out, err } = await home.run("prune");
  assertEquals([code, out, err.length, err[0].startsWith(PREFIX)], [1, [], 1, true]);
  return err[0].slice(PREFIX.length);
}

const listing = (home: Home, folder: string) => readdirSync(home.path(folder)).sort();

describe("the cli example's file of settings", () => {
  const text = '{\r\n  "jobs": 2,\r\n  "ignore": ["Café", "🌾"]\r\n}\r\n';

  it("may be in UTF-16 of either order, with or without its mark", async () => {
    using home = cliHome();
    for (const mark of ["\ufeff", ""]) {
      const utf16 = () => Buffer.from(mark + text, "utf16le");
      for (const bytes of [utf16(), utf16().swap16()]) {
        assertEquals(await settingsFrom(home, bytes), { ...DEFAULTS, ...JSON.parse(text) });
      }
    }
  });

  it("is refused in any other encoding, with the one to save it in", async () => {
    using home = cliHome();
    const utf32 = new Uint8Array(Uint32Array.from("\ufeff{}", (c) => c.charCodeAt(0)).buffer);
    for (const bytes of [Buffer.from('{ "ignore": ["Café"] }', "latin1"), utf32]) {
      assertEquals(
        await refusalOf(home, bytes),
        "they are not text in UTF-8 or UTF-16. Save the file as UTF-8",
      );
    }
  });

  it("gives the defaults if it holds nothing", async () => {
    using home = cliHome();
    for (const content of ["", " \r\n", "\ufeff", Uint8Array.of(0xff, 0xfe), "// Later\n"]) {
      assertEquals(await settingsFrom(home, content), DEFAULTS);
    }
  });

  it("may have comments and trailing commas, and keeps their like in a string", async () => {
    using home = cliHome();
    const commented = String.raw`// My "settings
      { "database": "/a//b/*c*/d.db", /* "jobs": 8,
        */ "ignore": ["x,]", "\",}", // The last
      ], }`;
    assertEquals(await settingsFrom(home, commented), {
      database: "/a/b/*c*/d.db",
      jobs: 4,
      ignore: ["x,]", '",}'],
    });
  });

  it("is refused with a way out if it is not JSON, or has a number in quotes", async () => {
    using home = cliHome();
    for (const content of ["jobs = 2", '{ "jobs": 1/**/2 }', '{ "jobs": 2']) {
      const advice = /^they are not JSON \(.+\)\. Correct them, or empty the file$/;
      const reason = await refusalOf(home, content);
      assert(advice.test(reason), reason);
    }
    const reason = await refusalOf(home, '{ "jobs": "2" }');
    assertEquals(reason, '"jobs" must be a number, with no quotes');
  });
});

describe("a path in the cli example's settings", () => {
  const unexpanded = (source: string, word: string) =>
    `${source} has ${JSON.stringify(word)}, which only a shell expands. ` +
    'Write the path in full, or start it with "~/"';

  it("may start at the home folder", async () => {
    for (const start of ["~", "$HOME", "${HOME}"]) {
      using home = cliHome();
      home.configure(JSON.stringify({ database: `${start}/dupes.db` }));
      assertEquals((await home.run("prune")).code, 0);
      assertEquals(listing(home, "."), [".config", "dupes.db"]);
      assertEquals(listing(home, ".config/dupes"), ["config.json"]);
    }
  });

  it("may start there in a variable too", async () => {
    using home = cliHome({ "etc/dupes/config.json": '{ "database": "mine.db" }' });
    const cases = [
      ["DUPES_CONFIG=~/etc/dupes/config.json", "~/etc/dupes/mine.db"],
      ["XDG_CONFIG_HOME=~/etc", "~/etc/dupes/mine.db"],
      ["XDG_CACHE_HOME=~/var", "~/var/dupes/hashes.db"],
    ];
    for (const [variable, database] of cases) {
      const { out } = await home.launch(["config"], { env: [variable] }).result;
      assertEquals(out[1], `  "database": "${database}",`);
    }
  });

  it("is refused if it needs a shell or names a folder, and nothing is made", async () => {
    using home = cliHome();
    const cases = [
      ["~ann/x.db", unexpanded('"database"', "~ann")],
      [" ~/x.db", unexpanded('"database"', " ~")],
      ["$HOMEDIR/x.db", unexpanded('"database"', "$HOMEDIR")],
      ["~/$USER/x.db", unexpanded('"database"', "$USER")],
      ["x-${USER}.db", unexpanded('"database"', "${USER}")],
      ["%APPDATA%\\x.db", unexpanded('"database"', "%APPDATA%")],
      ["cache/", '"database" must be the path of a file'],
    ];
    for (const [database, reason] of cases) {
      assertEquals(await refusalOf(home, JSON.stringify({ database })), reason);
    }
    assertEquals(await home.launch(["prune"], { env: ["XDG_CONFIG_HOME=~ann"] }).result, {
      code: 1,
      out: [],
      err: [unexpanded("XDG_CONFIG_HOME", "~ann")],
    });
    assertEquals(listing(home, "."), [".config"]);
    assertEquals(listing(home, ".config/dupes"), ["config.json"]);
  });

  it("keeps those signs within a name", async () => {
    using home = cliHome();
    const { database } = await settingsFrom(home, '{ "database": "a~/US$5/50%/x.db~" }');
    assertEquals(database, "~/.config/dupes/a~/US$5/50%/x.db~");
  });
});

describe("the cli example's ignore", () => {
  async function assertIgnores(ignore: string[], ignored: string[], kept: string[]) {
    using home = cliHome();
    for (const name of [...ignored, ...kept]) home.write(`d/${name}`, "rye");
    home.configure(JSON.stringify({ ignore }));
    const { out } = await home.run("find", "d");
    assertEquals(out.slice(1), kept.toSorted().map((name) => `  ~/d/${name}`));
  }

  it("takes * for any text and ? for one character, in the whole of a name", async () => {
    await assertIgnores(
      ["*.tmp", "v?", "**cache*"],
      ["a.tmp", ".tmp", ".b.tmp", "new\nline.tmp", "sub/c.tmp", "d.tmp/e", "v1", "v🌾", "cache"],
      ["a.tmp.txt", "atmp", "A.TMP", "v", "v10", "rev1"],
    );
  });

  it("takes other signs as they are", async () => {
    const names = ["c++ (1)", "^a|b$", "{guid}", "a[", "yes!", "a-b"];
    await assertIgnores(names, names, ["cc 1", "a", "b"]);
  });

  it("matches an accent in either form", async () => {
    await assertIgnores(
      ["Caf\u00e9", "The\u0301", "No?l"],
      ["Cafe\u0301/a", "sub/Caf\u00e9", "Th\u00e9/a", "sub/The\u0301", "Noe\u0308l"],
      ["Cafe", "The"],
    );
  });

  it("refuses any other pattern by name, and says how to write such a name", async () => {
    using home = cliHome();
    const names = ["[old]", "*.{jpg,png}", "!keep", "build\\out"];
    const advised = [];
    for (const name of names) {
      const reason = await refusalOf(home, JSON.stringify({ ignore: [name] }));
      const [problem, spelling] = reason.split(". For that very name, write ");
      const why = "since the only wildcards are * and ?";
      assertEquals(problem, `${JSON.stringify(name)} is refused, ${why}`);
      advised.push(JSON.parse(spelling));
    }
    await assertIgnores(advised, names, ["o", "a.jpg", "a.{jpg,png}", "keep", "buildout"]);
  });
});
