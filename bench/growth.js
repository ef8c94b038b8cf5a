// How the cost of a resolver grows: with its bindings, with its parent's, and with the process's tokens.

import { do_not_optimize, measure } from "mitata";
import { createResolver, singleton, token } from "../mod.ts";
import { heapSize } from "./heap.js";
import { printTable, round, verdict } from "./report.js";
import { Link, range, Two } from "./resolver/work.js";

const time = async (operation) =>
  (await measure(() => do_not_optimize(operation()), { min_cpu_time: 1e9, min_samples: 15 })).p50;

/** Singletons that each need two earlier ones. */
function graph(size) {
  const T = range(size).map((i) => token(`T${i}`).of());
  const factory = (a, b) => new Two(a, b);
  return T.map((own, i) => singleton(own, i ? [T[i >> 1], T[i >> 2]] : [], factory));
}

/** The time and the memory that `createResolver` takes for each binding. */
async function perBinding(size) {
  const bindings = graph(size);
  const ns = await time(() => createResolver(bindings)) / size;
  const before = await heapSize();
  const resolvers = range(200_000 / size).map(() => createResolver(bindings));
  const bytes = (await heapSize() - before) / size / resolvers.length;
  return { ns, bytes };
}

const rows = [];
let first;
for (const size of [1000, 10_000, 100_000]) {
  const { ns, bytes } = await perBinding(size);
  first ??= ns;
  rows.push({
    bindings: round(size),
    "ns per binding": round(ns),
    "B per binding": round(bytes),
    "time against 1,000": round(ns / first),
    "at most": verdict(3, ns / first <= 3),
  });
}
printTable(rows);

async function openScope(parentSize) {
  const Request = token("Request").of();
  const Top = token("Top").of();
  const open = createResolver(graph(parentSize))
    .scope([Request], [singleton(Top, [Request], (request) => new Link(request))]);
  return `${round(await time(() => open(0).get(Top)))} ns`;
}

async function smallResolver() {
  const { ns, bytes } = await perBinding(40);
  return `${round(ns)} ns, ${round(bytes)} B`;
}

const scopes = [await openScope(10), await openScope(10_000)];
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
