import { asyncProvider, defineModule, disposalSignal, intoMap } from "@sheaf/sheaf";
import { serial, singleton, token } from "@sheaf/sheaf";
import { Config } from "./config.ts";
import { Db } from "./database.ts";
import { type Entry, listFiles, resolveFolder } from "./files.ts";
import { Hashing } from "./hashing.ts";
import { matchAny } from "./notation.ts";
import { Commands, EXIT, type Perform } from "./run.ts";
import { count, showPath, Terminal } from "./terminal.ts";

const Find = token("Find").of<Perform>();

export const find = defineModule("find", () => [
  singleton(intoMap(Commands, "find"), [asyncProvider(Find)], (load) => ({
    summary: "List the files that have the same content, largest first",
    operand: "FOLDER",
    load,
  })),
  singleton(
    Find,
    [Config, Db, Hashing, Terminal, disposalSignal()],
    (config, db, store, terminal, signal) => async (operands) => {
      const folders = await Promise.all(operands.map(resolveFolder));
      const ownFiles = db.ownFiles();
      const isListed = matchAny(config.ignore);
      const isIgnored = (name: string, path: string): boolean =>
        isListed(name) || ownFiles.includes(path);
      const { entries, problems } = await listFiles(folders, isIgnored, signal);

      const hashes = new Map<Entry, string>();
      store.run(serial("finished", ({ outcome }) => {
        if (outcome.kind === "hashed") hashes.set(outcome.file, outcome.hash);
        if (outcome.kind === "unreadable") problems.push(outcome.problem);
      }));
      // A file whose size is unique has no duplicate, so it is never read.
      for (const file of setsOf(entries, ({ size }) => size).flat()) {
        const hash = db.hashOf(file);
        if (hash) hashes.set(file, hash);
        else store.dispatch({ type: "queued", path: file.path });
      }
      const known = hashes.size;
      await store.idle();
      // `idle` also resolves when the store is disposed. Do not print a partial result as if it
      // were complete.
      signal.throwIfAborted();
      const { halt } = store.getState();
      if (halt) throw halt.error;

      const sets = setsOf([...hashes.keys()], (file) => hashes.get(file));
      if (sets.length > 0) await terminal.print(showSets(sets));
      for (const { message } of problems) terminal.tell(message);
      const found = `${count(sets.length, "set")} of duplicates`;
      const read = count(hashes.size - known, "file");
      terminal.tell(`Found ${found} among ${count(entries.length, "file")}, and read ${read}`);
      return problems.length > 0 ? EXIT.failed : EXIT.ok;
    },
  ),
]);

/**
 * Returns the sets of files that share a key. Empty files are left out, since they are all equal.
 */
function setsOf(files: Entry[], keyOf: (file: Entry) => unknown): Entry[][] {
  const groups = Map.groupBy(files.filter(({ size }) => size > 0), keyOf);
  return [...groups.values()].filter((group) => group.length > 1);
}

function showSets(sets: Entry[][]): string {
  const byPath = (a: Entry, b: Entry): number => a.path < b.path ? -1 : 1;
  return sets
    .map((set) => set.toSorted(byPath))
    .sort(([a], [b]) => b.size - a.size || byPath(a, b))
    .map(showSet)
    .join("\n\n");
}

function showSet(set: Entry[]): string {
  const heading = `${count(set.length, "file")} of ${count(set[0].size, "byte")}`;
  return [heading, ...set.map(({ path }) => `  ${showPath(path)}`)].join("\n");
}
