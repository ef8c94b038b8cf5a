// The size of each half and of the whole, bundled and minified by esbuild, then gzipped.

import { gzipSync } from "node:zlib";
import * as sheaf from "../mod.ts";
import { bundle, HALVES } from "../tests/support/bundle.ts";
import { printTable } from "./report.ts";

const BUNDLES: [names: string, title?: string][] = [
  ["token"],
  [HALVES.resolver],
  [HALVES.store],
  ["createStore, latest, take, events, mount"],
  [Object.keys(sheaf).join(), "all of mod.ts"],
];

const rows = [];
for (const [names, title = names] of BUNDLES) {
  const { code } = await bundle(names);
  const { length } = gzipSync(code, { level: 9 });
  rows.push({
    imports: title,
    "minified, B": code.length,
    "gzipped, B": length,
  });
}
printTable(rows);
