// The size of each half and of the whole, bundled and minified by esbuild, then gzipped.

import { gzipSync } from "node:zlib";
import * as sheaf from "../mod.ts";
import { bundle, HALVES } from "../tests/support/bundle.ts";
import { printTable, verdict } from "./report.ts";

const BUNDLES: [names: string, target?: number, title?: string][] = [
  [HALVES.resolver, 7000],
  [HALVES.store, 3300],
  [Object.keys(sheaf).join(), undefined, "all of mod.ts"],
];

const rows = [];
for (const [names, target, title = names] of BUNDLES) {
  const { code } = await bundle(names);
  const { length } = gzipSync(code, { level: 9 });
  rows.push({
    imports: title,
    "minified, B": code.length,
    "gzipped, B": length,
    target: target ? verdict(target, length <= target) : "",
  });
}
printTable(rows);
