// Measures each library of one half in a process of its own, and prints the ratios.
// Usage: speed.ts <resolver|store>

import { join } from "node:path";
import process from "node:process";
import { ROOT, startProgram } from "../tests/support/process.ts";
import { PEERS } from "./peers.ts";
import { printTable, round } from "./report.ts";
import type { Scenarios, Times } from "./scenario.ts";

const ROUNDS = 5;

const half = process.argv[2];
const columns = ["floor", "sheaf", ...PEERS[half]];

async function measure(suite: string, name: string): Promise<Times> {
  const program = startProgram(join(ROOT, "bench/measure.ts"), suite, ...name.split(" "));
  const { code, output } = await program.ended;
  const line = output.match(/^\{.*/m);
  if (code !== 0 || !line) throw new Error(`Cannot measure ${name}:\n${output}`);
  return JSON.parse(line[0]);
}

/** A row for each scenario of the directory `suite`. */
async function compare(suite: string): Promise<Record<string, string>[]> {
  const peers = PEERS[suite];
  const { scenarios }: { scenarios: Scenarios } = await import(`./${suite}/work.ts`);

  // A busy machine only ever slows a process, so libraries take turns and each one's best time counts.
  const results = new Map<string, Times[]>(["floor", "sheaf", ...peers].map((name) => [name, []]));
  for (let i = 0; i < ROUNDS; i++) {
    for (const [name, runs] of results) runs.push(await measure(suite, name));
  }

  return Object.entries(scenarios).map(([key, { title }]) => {
    const time = (name: string) =>
      Math.min(...(results.get(name) ?? []).map((times) => times[key] ?? Infinity));
    const cells = columns.map((name) => [name, round(time(name)).replace("∞", "")]);
    const ratio = Math.min(...peers.map(time)) / time("sheaf");
    const shown = ratio < 0.1 ? ratio.toPrecision(2) : ratio.toFixed(2);
    return { "ns per operation": title, ...Object.fromEntries(cells), ratio: shown };
  });
}

const rows = await compare(half);
if (half === "store") rows.push(...await compare("slices"));
printTable(rows);
