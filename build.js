// Builds the npm package, as its `prepare` script: a few files of JavaScript, and declarations.
//
// Each entry point's `mod.js` is written beside its `mod.ts`. Bun blocks this script in a package
// from a git URL, and then takes the `.ts` file in place of the missing one.

import { buildSync } from "esbuild";
import { execSync } from "node:child_process";
import { readFileSync, rmSync } from "node:fs";

const { exports } = JSON.parse(readFileSync("deno.json", "utf8"));

rmSync("dist", { recursive: true, force: true });
buildSync({
  entryPoints: Object.values(exports),
  outdir: ".",
  bundle: true,
  // The entry points share their code, so that a class or a token is the same from each.
  splitting: true,
  chunkNames: "dist/[hash]",
  format: "esm",
  target: "es2022",
});
execSync("tsc --project tsconfig.build.json --emitDeclarationOnly", { stdio: "inherit" });
