// Shows that a store's memory stays flat, and that a burst drains in linear time.

import process from "node:process";
import {
  createStore,
  type Effect,
  type EffectContext,
  latest,
  serial,
  type Store,
} from "../mod.ts";
import { heapSize } from "./heap.ts";
import { median, printTable, round, verdict } from "./report.ts";

type Action = { type: "asked"; key: number } | { type: "answered" };
type Context = EffectContext<number, Action>;

const reducer = (answers: number, { type }: Action) => type === "answered" ? answers + 1 : answers;

async function* answer(): AsyncGenerator<Action> {
  yield await { type: "answered" };
}

/** Answers every action from a plain stream, through a short fork. */
// deno-lint-ignore require-yield
async function* forking({ actions, fork }: Context): AsyncGenerator<Action> {
  for await (const _ of actions("asked")) fork(answer);
}

async function* streaming({ actions }: Context): AsyncGenerator<Action> {
  for await (const _ of actions("asked")) yield { type: "answered" };
}

/** Dispatches `count` actions with new keys, waits for the answers, and checks their number. */
let key = 0;
async function ask(store: Store<number, Action>, count: number, answersEach: number) {
  const expected = store.getState() + count * answersEach;
  for (let i = 0; i < count; i++) store.dispatch({ type: "asked", key: key++ });
  await store.idle();
  if (store.getState() !== expected) throw new Error(`${store.getState()} of ${expected} answers`);
}

async function soak() {
  const effects: Effect<number, Action>[] = [
    latest("asked", answer, { by: ({ key }) => key }),
    streaming,
    forking,
  ];
  await using store = createStore({ state: 0, reducer, effects });
  const heaps = [];
  for (let done = 1000; done <= 1_000_000; done += 1000) {
    await ask(store, 1000, effects.length);
    if (done === 100_000 || done === 1_000_000) heaps.push(await heapSize());
  }
  return heaps[1] - heaps[0];
}

/** Nanoseconds for each action of a burst. */
async function drain(effect: Effect<number, Action>, count: number): Promise<number> {
  const times = [];
  for (let i = 0; i < 3; i++) {
    await using store = createStore({ state: 0, reducer, effects: [effect] });
    const start = performance.now();
    await ask(store, count, 1);
    times.push((performance.now() - start) * 1e6 / count);
  }
  return median(times);
}

const growth = await soak();
const isFlat = Math.abs(growth) <= 1e6;
if (!isFlat) process.exitCode = 1;
printTable([{
  "heap at 1,000,000 actions less heap at 100,000": `${round(growth / 1000)} kB`,
  "at most": verdict("1 MB", isFlat),
}]);

const drains: [string, Effect<number, Action>][] = [["a stream", streaming], [
  "serial",
  serial("asked", answer),
]];
const rows = [];
for (const [name, effect] of drains) {
  const [small, large] = [await drain(effect, 50_000), await drain(effect, 500_000)];
  rows.push({ "ns per action": name, "burst of 50,000": round(small), "of 500,000": round(large) });
}
console.log();
printTable(rows);
