// Measures each library of one half in a process of its own, and prints the ratios.
// Usage: speed.ts <resolver|store>

import { join } from "node:path";
import process from "node:process";
import { ROOT, startProgram } from "../tests/support/process.ts";
import { printTable, round, verdict } from "./report.ts";
import type { Scenarios, Times } from "./scenario.ts";

const ROUNDS = 5;
const PEERS: Record<string, string[]> = {
  resolver: ["inferdi", "inferdi --loose", "typed_inject", "awilix", "inversify"],
  store: ["redux", "redux_saga", "redux_observable", "listener"],
};

const half = process.argv[2];
const peers = PEERS[half];
const { scenarios }: { scenarios: Scenarios } = await import(`./${half}/work.ts`);

// A busy machine only ever slows a process, so libraries take turns and each one's best time counts.
const results = new Map<string, Times[]>(["floor", "sheaf", ...peers].map((name) => [name, []]));
for (let i = 0; i < ROUNDS; i++) {
  for (const [name, runs] of results) {
    const program = startProgram(join(ROOT, "bench/measure.ts"), half, ...name.split(" "));
    const { code, output } = await program.ended;
    const line = output.match(/^\{.*/m);
    if (code !== 0 || !line) throw new Error(`Cannot measure ${name}:\n${output}`);
    runs.push(JSON.parse(line[0]));
  }
}

printTable(
  Object.entries(scenarios).map(([key, { title, target }]) => {
    const time = (name: string) =>
      Math.min(...(results.get(name) ?? []).map((times) => times[key] ?? Infinity));
    const cells = [...results.keys()].map((name) => [name, round(time(name)).replace("∞", "")]);
    const ratio = Math.min(...peers.map(time)) / time("sheaf");
    return {
      "ns per operation": title,
      ...Object.fromEntries(cells),
      ratio: ratio.toFixed(2),
      target: verdict(target, ratio >= target),
    };
  }),
);
