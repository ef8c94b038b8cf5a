import { defineModule, stopTimeout } from "@sheaf/sheaf";
import { config } from "./config.ts";
import { database } from "./database.ts";
import { files } from "./files.ts";
import { find } from "./find.ts";
import { hashing, progress } from "./hashing.ts";
import { terminal } from "./terminal.ts";

/** The whole tool. The usage lists the commands in the order of their modules. */
export const dupes = defineModule("dupes", () => [
  find(),
  database(),
  config(),
  hashing(),
  progress(),
  files(),
  terminal(),
  stopTimeout(5_000),
]);
