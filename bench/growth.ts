// How the cost of a resolver grows: with its bindings, with the shapes in `growth_shapes.ts`, with its
// parent's bindings, and with the process's tokens.

import { do_not_optimize, measure } from "mitata";
import { type Binding, createResolver, singleton, token } from "../mod.ts";
import { printShapes } from "./growth_shapes.ts";
import { heapSize } from "./heap.ts";
import { printTable, round } from "./report.ts";
import { Link, range, Two } from "./resolver/work.ts";

const time = async (operation: () => unknown) =>
  (await measure(() => do_not_optimize(operation()), { min_cpu_time: 1e9, min_samples: 15 })).p50;

/** Singletons that each need two earlier ones. */
function graph(size: number): Binding[] {
  const T = range(size).map((i) => token(`T${i}`).of<Two>());
  const factory = (a?: unknown, b?: unknown) => new Two(a, b);
  return T.map((own, i) => singleton(own, i ? [T[i >> 1], T[i >> 2]] : [], factory));
}

/** Creates resolvers until they hold 100,000 bindings, so that every size leaves as much alive. */
const fill = (bindings: Binding[]) =>
  range(100_000 / bindings.length).map(() => createResolver(bindings));

interface Cost {
  kept: number;
  dropped: number;
  bytes: number;
}

/** What `createResolver` takes for each binding, if resolvers are kept or dropped at once. */
async function perBinding(size: number): Promise<Cost> {
  const bindings = graph(size);
  const dropped = await time(() => createResolver(bindings)) / size;
  const kept = await time(() => fill(bindings)) / 100_000;
  const before = await heapSize();
  const resolvers = fill(bindings);
  const bytes = (await heapSize() - before) / size / resolvers.length;
  return { kept, dropped, bytes };
}

const rows = [];
let first: Cost | undefined;
for (const size of [1000, 10_000, 100_000]) {
  const cost = await perBinding(size);
  const base = first ?? cost;
  first = base;
  const cell = (key: keyof Cost) => {
    const growth = cost[key] / base[key];
    return `${round(cost[key])} ns, ${growth.toFixed(1)}×`;
  };
  rows.push({
    "per binding of": round(size),
    kept: cell("kept"),
    "dropped at once": cell("dropped"),
    memory: `${round(cost.bytes)} B`,
  });
}
printTable(rows);
console.log();
await printShapes();

/** Both scopes are in use before either is timed, so that the engine favours neither. */
async function openScopes(...parentSizes: number[]) {
  const Request = token("Request").of<number>();
  const Top = token("Top").of<Link<number>>();
  const bindings = [singleton(Top, [Request], (request) => new Link(request))];
  const scopes = parentSizes.map((size) => createResolver(graph(size)).scope([Request], bindings));
  const times = [];
  for (const open of [...scopes, ...scopes]) times.push(await time(() => open(0).get(Top)));
  return times.slice(scopes.length).map((ns) => `${round(ns)} ns`);
}

async function smallResolver() {
  const { dropped, bytes } = await perBinding(40);
  return `${round(dropped)} ns, ${round(bytes)} B`;
}

/** A large plan needs memory that the process has not touched yet, and machines differ on its price. */
function freshByte() {
  const bytes = new Uint8Array(2 ** 28);
  const start = performance.now();
  for (let i = 0; i < bytes.length; i += 4096) bytes[i] = 1;
  return (performance.now() - start) * 1e6 / bytes.length;
}

const scopes = await openScopes(10, 10_000);
const before = await smallResolver();
const million = range(1e6).map((i) => token(`M${i}`).of());
const after = await smallResolver();
do_not_optimize(million);
console.log();
printTable([
  {
    cost: "open a scope and get, under 10 and 10,000 bindings",
    first: scopes[0],
    second: scopes[1],
  },
  { cost: "per binding of 40, before and after 1,000,000 tokens", first: before, second: after },
]);
// Last, because a runtime may keep those pages and spare later plans the cost.
console.log(`\nThe first touch of fresh memory takes ${round(freshByte())} ns per byte.`);
