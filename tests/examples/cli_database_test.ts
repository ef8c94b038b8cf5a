import { assert, assertEquals } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { readFileSync, renameSync } from "node:fs";
import { DatabaseSync } from "node:sqlite";
import { cliHome } from "../support/cli.ts";

const PAIR = { "d/a": "rye", "d/b": "rye" };
const PAIR_FOUND = ["2 files of 3 bytes", "  ~/d/a", "  ~/d/b"];
const DATABASE = ".cache/dupes/hashes.db";
const MOVE_IT = 'Move it away to start a new one, or set "database" to another file';

describe("the cli example says what to do about a database", () => {
  it("that is not one, and leaves it as it is", async () => {
    const garbage = "garbage ".repeat(1000);
    using home = cliHome({ ...PAIR, [DATABASE]: garbage });
    assertEquals(await home.run("find", "d"), {
      code: 1,
      out: [],
      err: [`Cannot use the database ~/${DATABASE}: file is not a database. ${MOVE_IT}`],
    });
    assertEquals(readFileSync(home.database, "utf8"), garbage);

    home.configure('{ "database": "other.db" }');
    assertEquals((await home.run("find", "d")).out, PAIR_FOUND);
  });

  it("that is cut short or damaged within, and works once it is moved away", async () => {
    using home = cliHome(PAIR);
    await home.run("find", "d");
    const sound = readFileSync(home.database);
    const reason = "database disk image is malformed";
    for (const damaged of [sound.subarray(0, 4096), Uint8Array.from(sound).fill(0xff, 4096)]) {
      home.write(DATABASE, damaged);
      for (const args of [["find", "d"], ["prune"]]) {
        const { code, err } = await home.run(...args);
        assertEquals([code, err], [1, [
          `Cannot use the database ~/${DATABASE}: ${reason}. ${MOVE_IT}`,
        ]]);
      }
      renameSync(home.database, home.path("damaged.db"));
      assertEquals((await home.run("find", "d")).out, PAIR_FOUND);
    }
  });

  it("that is another program's", async () => {
    using home = cliHome({ ...PAIR, [DATABASE]: "" });
    const sql = new DatabaseSync(home.database);
    sql.exec("CREATE TABLE hashes (path, hash)");
    sql.close();
    assertEquals((await home.run("find", "d")).err, [
      `Cannot use the database ~/${DATABASE}: no such column: stamp. ${MOVE_IT}`,
    ]);
  });

  it("that is a folder, or is below a file", async () => {
    using home = cliHome(PAIR);
    for (const database of ["~", "~/d", "~/d/a/deep/hashes.db"]) {
      home.configure(JSON.stringify({ database }));
      const { code, err } = await home.run("find", "d");
      assertEquals([code, err.length], [1, 1]);
      assert(err[0].endsWith('. Set "database" to a file that you may write'), err[0]);
    }
  });
});
