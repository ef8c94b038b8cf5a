import { mkdirSync, readFileSync, realpathSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import process from "node:process";
import { DatabaseSync } from "node:sqlite";
import { isBun, ROOT, start, tempDir } from "./process.ts";

export interface Launch {
  /** A program that is built on the example, to run in its place. */
  program?: string;
  /** Whether to go through `deno task cli`. */
  task?: boolean;
  /** Variables to set, as "NAME=value". */
  env?: string[];
  /** A command to run the tool under. */
  under?: string[];
  /** A shell script, in which "$@" is the tool and "$0" is the file for its standard output. */
  script?: string;
}

/** Makes a home folder with `files` in it, where the example of a script can be run. */
export function cliHome(files: Record<string, string> = {}) {
  const dir = tempDir();
  const root = realpathSync(dir.path);
  const home = join(root, "home");
  const path = (name: string) => join(home, name);
  const database = path(".cache/dupes/hashes.db");
  const stdout = join(root, "stdout");
  const lines = (text: string) => text.replaceAll(home, "~").split("\n").slice(0, -1);

  function write(name: string, content: string | Uint8Array) {
    mkdirSync(dirname(path(name)), { recursive: true });
    writeFileSync(path(name), content);
  }

  function launch(args: string[], options: Launch = {}) {
    const { program = "examples/cli/main.ts", script = 'exec "$@" > "$0"' } = options;
    const env = [
      `HOME=${home}`,
      "XDG_CONFIG_HOME=",
      "XDG_CACHE_HOME=",
      "DUPES_CONFIG=",
      // The runtimes' own caches would otherwise turn up in the home folder.
      `DENO_DIR=${join(root, "deno")}`,
      "BUN_RUNTIME_TRANSPILER_CACHE_PATH=0",
      ...options.env ?? [],
    ];
    const runtime = [process.execPath, "run", ...isBun ? [] : ["--quiet", "-A"]];
    const task = [process.execPath, "task", "--quiet", "--config", join(ROOT, "deno.json"), "cli"];
    const command = options.task ? task : [...runtime, join(ROOT, program)];
    const tool = [...options.under ?? [], ...command, ...args];
    // A task keeps the INIT_CWD of the task that runs the tests.
    const child = start(
      ["env", "-u", "INIT_CWD", ...env, "sh", "-c", script, stdout, ...tool],
      home,
    );
    return {
      ...child,
      /** The exit code and the lines of each stream, with "~" for the home folder. */
      result: child.ended.then(({ code, output }) => ({
        code,
        out: lines(readFileSync(stdout, "utf8")),
        err: lines(output),
      })),
    };
  }

  mkdirSync(home);
  for (const [name, content] of Object.entries(files)) write(name, content);
  return {
    path,
    database,
    write,
    launch,
    run: (...args: string[]) => launch(args).result,
    configure: (content: string | Uint8Array) => write(".config/dupes/config.json", content),
    /** The paths that have a hash in the database. */
    stored() {
      const sql = new DatabaseSync(database);
      const rows = sql.prepare("SELECT path FROM hashes ORDER BY path").all();
      sql.close();
      return rows.map((row) => String(row.path).replace(home, "~"));
    },
    [Symbol.dispose]: dir[Symbol.dispose],
  };
}
