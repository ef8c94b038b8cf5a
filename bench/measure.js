// Times every scenario of one library in this process, and prints nanoseconds per operation as JSON.
// Usage: measure.js <resolver|store> <library>

import { do_not_optimize, measure } from "mitata";
import process from "node:process";

const [half, name] = process.argv.slice(2);
const { scenarios } = await import(`./${half}/work.js`);
const library = await import(`./${half}/${name}.js`);

const BATCH = 256;
/** The last results, kept alive so that no engine can skip making them. */
const kept = new Array(16);
let count = 0;

function keep(result) {
  kept[count++ & 15] = result;
}

function repeat(operation, times) {
  for (let i = 0; i < times; i++) keep(operation(i));
}

async function repeatAsync(operation, times) {
  for (let i = 0; i < times; i++) await operation(i, keep);
}

const batches = [];
for (const [key, scenario] of Object.entries(scenarios)) {
  if (scenario.effects && library.hasEffects === false) continue;
  const operation = scenario.setUp?.(library) ?? library[key]();
  const run = scenario.async ? repeatAsync : repeat;
  count = 0;
  await run(operation, 2);
  if (!scenario.check(kept[0], kept[1])) throw new Error(`Wrong result: ${name}, ${key}`);
  batches.push([key, () => run(operation, BATCH)]);
}

// All scenarios run before any is timed, so that call sites are as mixed as in a real program.
for (let round = 0; round < 5; round++) for (const [, batch] of batches) await batch();

const times = {};
for (let round = 0; round < 2; round++) {
  for (const [key, batch] of batches) {
    const { p50 } = await measure(batch, { min_cpu_time: 100e6, min_samples: 3 });
    times[key] = Math.min(times[key] ?? Infinity, p50 / BATCH);
    await new Promise((resolve) => setTimeout(resolve));
  }
}
do_not_optimize(kept);
console.log(JSON.stringify(times));
