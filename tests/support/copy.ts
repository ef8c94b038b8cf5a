import type * as sheaf from "@sheaf/sheaf";
import { join } from "node:path";
import process from "node:process";
import { bundleFrom } from "./bundle.ts";
import { ROOT } from "./process.ts";

/** The source of the second copy. `deno task test:released` makes it the newest release's. */
export const SECOND_COPY = process.env.SHEAF_SECOND_COPY ?? ROOT;

/** Loads a second copy of the package, as a library may bring one, with `symbol` as its `Symbol`. */
export async function loadCopy(from = SECOND_COPY, symbol: object = Symbol) {
  const { code } = await bundleFrom(join(from, "mod.ts"), "*", "cjs");
  const module = { exports: {} as typeof sheaf };
  new Function("module", "Symbol", code)(module, symbol);
  return module.exports;
}
