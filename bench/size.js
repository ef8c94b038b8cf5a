// The size of each half, bundled and minified by esbuild, then gzipped.

import { gzipSync } from "node:zlib";
import { bundle, HALVES } from "../tests/support/bundle.ts";
import { printTable, verdict } from "./report.js";

const rows = [];
for (const [half, target] of Object.entries({ resolver: 7000, store: 3300 })) {
  const { code } = await bundle(HALVES[half]);
  const { length } = gzipSync(code, { level: 9 });
  rows.push({
    imports: HALVES[half],
    "minified, B": code.length,
    "gzipped, B": length,
    target: verdict(target, length <= target),
  });
}
printTable(rows);
