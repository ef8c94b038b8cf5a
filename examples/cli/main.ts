// dupes, a finder of duplicate files. It keeps their hashes in SQLite, so that a second run reads
// only what has changed, and it deletes nothing.
//
//   deno task cli find ~/Pictures ~/Downloads
//   bun examples/cli/main.ts find ~/Pictures ~/Downloads
//
// Its settings are optional, and are in ~/.config/dupes/config.json:
//
//   { "database": "~/dupes.db", "jobs": 4, "ignore": [".git", "*.tmp"] }
//
//   app.ts       the list of modules
//   run.ts       the map of commands, the usage, Ctrl-C and the exit code
//   find.ts      the command `find`
//   database.ts  the hashes that are kept, and the command `prune`
//   config.ts    the settings, and the command `config`
//   notation.ts  their JSON, paths and patterns, as people write them
//   hashing.ts   the store that hashes a few files at a time, tries again and shows its progress
//   files.ts     walking folders, and reading one file
//   terminal.ts  output, and failures that take one line

import { createResolver } from "@sheaf/sheaf";
import process from "node:process";
import { dupes } from "./app.ts";
import { run } from "./run.ts";

await run(createResolver(dupes()), process.argv.slice(2));
