// Times every scenario of one library in this process, and prints nanoseconds per operation as JSON.
// Usage: measure.ts <resolver|store|slices> <library>

import { do_not_optimize, measure } from "mitata";
import process from "node:process";
import type { AsyncOperation, Operation, Scenarios, Times } from "./scenario.ts";

type Library = Record<string, () => AsyncOperation<unknown>> & { readonly hasEffects?: boolean };

const [half, name] = process.argv.slice(2);
const { scenarios }: { scenarios: Scenarios } = await import(`./${half}/work.ts`);
const library: Library = await import(`./${half}/${name}.ts`);

const batchSizeOf = (key: string) => scenarios[key].batch ?? 256;

/** The last results, kept alive so that no engine can skip making them. */
const kept = new Array<unknown>(16);
let count = 0;

function keep(result: unknown): void {
  kept[count++ & 15] = result;
}

function repeat(operation: Operation<unknown>, times: number): void {
  for (let i = 0; i < times; i++) keep(operation(i));
}

async function repeatAsync(operation: AsyncOperation<unknown>, times: number): Promise<void> {
  for (let i = 0; i < times; i++) await operation(i, keep);
}

const batches: [key: string, batch: () => unknown][] = [];
for (const [key, scenario] of Object.entries(scenarios)) {
  // Only `repeatAsync` is given an operation that needs a second argument.
  const operation = (scenario.setUp?.(library) ?? library[key]()) as Operation<unknown>;
  const run = scenario.async ? repeatAsync : repeat;
  count = 0;
  await run(operation, 2);
  if (!scenario.check(kept[0], kept[1])) throw new Error(`Wrong result: ${name}, ${key}`);
  const size = batchSizeOf(key);
  batches.push([key, () => run(operation, size)]);
}

// All scenarios run before any is timed, so that call sites are as mixed as in a real program.
for (let round = 0; round < 5; round++) for (const [, batch] of batches) await batch();

// A library without effects has run the scenarios for effects too, but is not timed on them. An
// engine inlines more where it has met only one store or one subscriber, so skipping those
// scenarios would give that library a head start.
const timed = batches.filter(([key]) => !scenarios[key].effects || library.hasEffects !== false);

const times: Times = {};
for (let round = 0; round < 2; round++) {
  for (const [key, batch] of timed) {
    const { p50 } = await measure(batch, { min_cpu_time: 100e6, min_samples: 3 });
    times[key] = Math.min(times[key] ?? Infinity, p50 / batchSizeOf(key));
    await new Promise((resolve) => setTimeout(resolve));
  }
}
do_not_optimize(kept);
console.log(JSON.stringify(times));
