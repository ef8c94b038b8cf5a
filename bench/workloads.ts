// What the soak puts a store through with `take`, `events` and `mount`. A wrong value goes
// unanswered, so the count of answers checks the results.

import {
  concurrent,
  createStore,
  type Effect,
  type EffectContext,
  events,
  mount,
  take,
  type TakeOptions,
} from "../mod.ts";
import { turn } from "../tests/support/async.ts";

/** A store or a resolver in use. */
export interface Workload extends AsyncDisposable {
  /** Does `count` more operations, waits for them to end, and throws if a result is wrong. */
  advance(count: number): Promise<void>;
}

type Action =
  | { type: "asked"; key: number }
  | { type: "confirmed"; key: number }
  | { type: "cleared" }
  | { type: "answered" };
type Context = EffectContext<number, Action>;
type Answering = Effect<number, Action>;

const ANSWER: Action = { type: "answered" };
const NEVER_REACHED: TakeOptions = { timeout: 60_000 };
const SOON: TakeOptions = { timeout: 1 };

const reducer = (answers: number, { type }: Action) => type === "answered" ? answers + 1 : answers;

function expect(actual: unknown, expected: unknown, what: string): void {
  if (actual !== expected) throw new Error(`Wrong ${what}: ${actual}, not ${expected}`);
}

/** Asks with ever-new keys, and confirms each batch with its last. Each effect answers each once. */
function asking(effects: Answering[], announce?: (key: number) => void): Workload {
  const store = createStore({ state: 0, reducer, effects });
  let key = 0;
  return {
    async advance(count) {
      for (let i = 0; i < count; i++) {
        store.dispatch({ type: "asked", key });
        announce?.(key);
        key++;
      }
      // `idle` would wait for the timeouts that the confirmation is meant to beat.
      await turn();
      store.dispatch({ type: "confirmed", key: key - 1 });
      await store.idle();
      // A source that is being read counts as idle.
      await turn();
      expect(store.getState(), key * effects.length, "count of answers");
    },
    [Symbol.asyncDispose]: () => store.dispose(),
  };
}

const takingTrigger = (options?: TakeOptions): Answering =>
  concurrent("asked", async function* ({ key }, context) {
    const confirmation = await take(context, "confirmed", options);
    if (confirmation && confirmation.key >= key) yield ANSWER;
  });

const takingOwnStream = (options?: TakeOptions): Answering =>
  concurrent("asked", async function* ({ key }, context) {
    const confirmation = await take(context, context.actions("confirmed"), options);
    if (confirmation && confirmation.key >= key) yield ANSWER;
  });

async function* takingOneStream(context: Context): AsyncGenerator<Action> {
  const asked = context.actions("asked");
  for (let key = 0;; key++) {
    if ((await take(context, asked)).key === key) yield ANSWER;
  }
}

const timingOutOnTrigger: Answering = concurrent("asked", async function* (_, context) {
  if (await take(context, "cleared", SOON) === undefined) yield ANSWER;
});

/** The silent stream outlives every read, so it would hold any that a timeout left behind. */
function timingOutOnStream(outer: Context): AsyncIterable<Action> {
  const silent = outer.actions("cleared");
  const timingOut: Answering = concurrent("asked", async function* (_, context) {
    if (await take(context, silent, SOON) === undefined) yield ANSWER;
  });
  return timingOut(outer);
}

export const taking = (): Workload =>
  asking([
    takingTrigger(),
    takingTrigger(NEVER_REACHED),
    timingOutOnTrigger,
    takingOneStream,
    takingOwnStream(NEVER_REACHED),
    timingOutOnStream,
  ]);

async function* answerInOrder(keys: AsyncIterable<number>): AsyncGenerator<Action> {
  let expected = 0;
  for await (const key of keys) if (key === expected++) yield ANSWER;
}

/** Reads a callback and a `ReadableStream` that stay open, and one of each for every action. */
export function listening(): Workload {
  const listeners: ((key: number) => void)[] = [];
  const stream = new ReadableStream<number>({
    start: (controller) => void listeners.push((key) => controller.enqueue(key)),
  });
  let unreleased = 0;
  const release = () => void unreleased--;

  const briefly = (open: (context: Context, key: number) => AsyncIterable<number>): Answering =>
    concurrent("asked", async function* ({ key }, context) {
      unreleased++;
      for await (const heard of open(context, key)) {
        if (heard === key) yield ANSWER;
        break;
      }
    });

  const workload = asking([
    (context) => answerInOrder(events<number>(context, (emit) => void listeners.push(emit))),
    (context) => answerInOrder(events(context, stream)),
    briefly((context, key) =>
      events<number>(context, (emit) => {
        emit(key);
        return release;
      })
    ),
    briefly((context, key) => {
      const source = new ReadableStream<number>({
        start: (controller) => controller.enqueue(key),
        cancel: release,
      });
      return events(context, source);
    }),
  ], (key) => listeners.forEach((listener) => listener(key)));

  return {
    ...workload,
    async advance(count) {
      await workload.advance(count);
      expect(unreleased, 0, "count of unreleased sources");
    },
  };
}

async function* answering({ actions }: Context): AsyncGenerator<Action> {
  for await (const _ of actions("asked")) yield ANSWER;
}

/**
 * Mounts a slice with an effect and a subscriber, asks it once and unmounts it. Every other slice has
 * a new key, and the rest share one. An unmounted slice's state stays, so the root clears the former.
 */
export function mounting(): Workload {
  const root = createStore<Record<string, number>, Action>({
    state: { shared: 0 },
    reducer: (state, { type }) => type === "cleared" ? { shared: state.shared } : state,
  });
  let done = 0;

  async function visit(key: string, expected: number): Promise<void> {
    await using slice = mount(root, key, { state: 0, reducer, effects: [answering] });
    let seen: number | undefined;
    slice.subscribe((answers) => seen = answers);
    slice.dispatch({ type: "asked", key: done });
    await slice.idle();
    expect(seen, expected, "state of a slice");
  }

  return {
    async advance(count) {
      for (const end = done + count; done < end; done++) {
        if (done % 2 === 0) await visit("shared", done / 2 + 1);
        else await visit(`slice${done}`, 1);
        root.dispatch({ type: "cleared" });
      }
      expect(Object.keys(root.getState()).join(), "shared", "keys of the root");
    },
    [Symbol.asyncDispose]: () => root.dispose(),
  };
}
