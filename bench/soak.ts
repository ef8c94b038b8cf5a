// Shows that memory stays flat, and that a burst drains in linear time.

import process from "node:process";
import {
  concurrent,
  createStore,
  type Effect,
  type EffectContext,
  latest,
  serial,
  type Store,
} from "../mod.ts";
import { heapSize } from "./heap.ts";
import { median, printTable, round } from "./report.ts";
import { abandoning } from "./stuck_start.ts";
import { listening, mounting, taking, type Workload } from "./workloads.ts";

/** The bytes by which a heap that counts as flat may move. */
const TOLERANCE = 1e6;

type Action = { type: "asked"; key: number } | { type: "answered" };
type Context = EffectContext<number, Action>;

const reducer = (answers: number, { type }: Action) => type === "answered" ? answers + 1 : answers;

async function* answer(): AsyncGenerator<Action> {
  yield await { type: "answered" };
}

/** Answers every action through a short fork. */
const forking: Effect<number, Action> = concurrent("asked", (_, { fork }) => fork(answer));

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

function answering(): Workload {
  const effects: Effect<number, Action>[] = [
    latest("asked", answer, { by: ({ key }) => key }),
    streaming,
    forking,
  ];
  const store = createStore({ state: 0, reducer, effects });
  return {
    advance: (count) => ask(store, count, effects.length),
    [Symbol.asyncDispose]: () => store.dispose(),
  };
}

/** Gives a row with the heap's growth after the first tenth, and fails the process if the heap is not flat. */
async function soak(
  title: string,
  count: number,
  open: () => Workload,
): Promise<Record<string, string>> {
  await using workload = open();
  const heaps = [];
  for (let done = 1000; done <= count; done += 1000) {
    await workload.advance(1000);
    if (done === count / 10 || done === count) heaps.push(await heapSize());
  }
  const growth = heaps[1] - heaps[0];
  if (Math.abs(growth) > TOLERANCE) {
    console.error(`The heap is not flat: it moved by ${round(growth / 1000)} kB under ${title}`);
    process.exitCode = 1;
  }
  return {
    workload: title,
    operations: round(count),
    "heap at the end less heap at a tenth, kB": round(growth / 1000),
  };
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

const heaps = [await soak("latest, a stream and forks", 1_000_000, answering)];

const drains: [string, Effect<number, Action>][] = [["a stream", streaming], [
  "serial",
  serial("asked", answer),
]];
const rows = [];
for (const [name, effect] of drains) {
  const [small, large] = [await drain(effect, 50_000), await drain(effect, 500_000)];
  rows.push({ "ns per action": name, "burst of 50,000": round(small), "of 500,000": round(large) });
}

// After the bursts are timed, so that what the engine learns here does not change their times.
// These operations are slower, and at 200,000 a leak of 6 bytes in each still shows.
heaps.push(await soak("take", 200_000, taking));
heaps.push(await soak("events", 200_000, listening));
heaps.push(await soak("mounting and unmounting", 200_000, mounting));
heaps.push(await soak("scopes disposed behind a stuck start", 200_000, abandoning));

printTable(heaps);
console.log();
printTable(rows);
