import { createStore, mount, type Store } from "@sheaf/sheaf";
import { assert, assertEquals } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import fc from "fast-check";
import { survivors } from "../support/async.ts";
import { fail } from "../support/graph.ts";
import { isDefaultSeed, seedOr } from "../support/seed.ts";

const KEYS = ["a", "b", "__proto__"];

/** What the root's reducer does, which slices add the action's `id`, and whose reducer throws. */
const change = fc.record({
  root: fc.constantFrom("keep", "keep", "keep", "count", "count", "drop", "reset"),
  adds: fc.subarray(KEYS),
  throws: fc.constantFrom("root", ...KEYS, ...Array(12).fill("nobody")),
});
const step = fc.record({
  kind: fc.constantFrom("dispatch", "dispatch", "dispatch", "mount", "mount", "unmount"),
  from: fc.constantFrom("outside", "outside", "effect", "subscriber"),
  key: fc.constantFrom(...KEYS),
  change,
  waits: fc.boolean(),
});

type ValueOf<T> = T extends fc.Arbitrary<infer V> ? V : never;
type Step = ValueOf<typeof step>;
type Act = ValueOf<typeof change> & { type: "change"; id: number; step?: Step };
type State = Record<string, unknown>;

/** The manual's rules for slices, over a `Map` that is changed in place. */
class Model {
  state = new Map<string, unknown>([["own", 0]]);
  /** The first state of each mounted slice, by its key. */
  mounted = new Map<string, string>();
  /** The keys that the root's reducer was seen to drop while they were mounted. */
  dropped = new Set<string>();

  mount(key: string, initial: string) {
    this.mounted.set(key, initial);
    if (this.state.get(key) === undefined) this.state.set(key, initial);
  }

  /** Returns whether a reducer throws. */
  dispatch({ id, root, adds, throws }: Act) {
    if (throws === "root" || this.mounted.has(throws)) return true;
    if (root === "count") this.state.set("own", id);
    for (const key of KEYS) {
      if (root === "drop" && this.mounted.has(key)) this.dropped.add(key);
      if (root === "drop" && !this.dropped.has(key)) this.state.delete(key);
      if (root === "reset") this.state.set(key, this.mounted.get(key));
      if (root === "reset" && !this.mounted.has(key)) this.dropped.delete(key);
      if (adds.includes(key) && this.mounted.has(key)) {
        this.state.set(key, `${this.state.get(key)} ${id}`);
      }
    }
    return false;
  }
}

function rootReducer(state: State, { id, root, throws }: Act): State {
  if (throws === "root") fail();
  if (root === "count") return { ...state, own: id };
  if (root === "drop") return { own: state.own };
  if (root === "keep") return state;
  return { ...state, ...Object.fromEntries(KEYS.map((key) => [key, undefined])) };
}

const show = (entries: Iterable<[string, unknown]>) =>
  [...entries].filter(([, value]) => value !== undefined).map(String).sort().join("; ");

/** Plays `script` on a new store, and checks it against the model after every step of either. */
async function play(script: Step[], met: Set<string>) {
  const model = new Model();
  const slices = new Map<string, Store<string, Act>>();
  const gone: WeakRef<object>[] = [];
  const faults: unknown[] = [];
  const lastStates: [() => string, unknown][] = [];
  let ids = 0;
  let thrown = 0;
  let reported = 0;
  let heard = 0;
  let waiting: Step | undefined;

  /** Faults are gathered, since the store would catch what a subscriber or an effect throws. */
  function check(isTrue: boolean, fault: string) {
    if (!isTrue) faults.push(fault);
  }

  function compare() {
    check(show(Object.entries(root.getState())) === show(model.state), "the root's state");
    for (const [key, slice] of slices) check(slice.getState() === model.state.get(key), key);
  }

  const root = createStore({
    state: { own: 0 } as State,
    reducer: rootReducer,
    onError: () => reported++,
    // Middleware sees each action at the moment of its turn, queued ones too.
    middleware: [() => (next) => (action) => {
      const [before, shown, heardBefore] = [root.getState(), show(model.state), heard];
      const { root: change, step } = action as Act;
      const throws = model.dispatch(action as Act);
      const isChange = shown !== show(model.state);
      const isAlone = !step && !waiting;
      met.add(throws ? "throws" : `${change} ${isChange}`);
      if (throws) thrown++;
      try {
        next(action);
      } finally {
        compare();
        if (isAlone && isChange) check(heard === heardBefore + 1, "one action, one change");
        if (isAlone && (throws || change === "keep" && !isChange)) {
          check(root.getState() === before && heard === heardBefore, "no change");
        }
      }
    }],
    effects: [async function* ({ actions }) {
      for await (const { step } of actions()) {
        if (step?.kind === "dispatch") yield actionOf(step);
        else if (step) perform(step);
      }
    }],
  });

  let lastHeard = root.getState();
  root.subscribe((state) => {
    check(state !== lastHeard && state === root.getState(), "a stale notification");
    lastHeard = state;
    heard++;
  });
  root.subscribe(() => {
    const step = waiting;
    waiting = undefined;
    if (step) perform(step);
  });

  const actionOf = ({ change }: Step): Act => ({ type: "change", id: ++ids, ...change });

  function perform(step: Step) {
    const { kind, key, from } = step;
    const slice = slices.get(key);
    if (kind === "dispatch") {
      try {
        (slice ?? root).dispatch(actionOf(step));
      } catch {
        reported++;
      }
    } else if (kind === "mount" && !slice) {
      const state = `from ${++ids}:`;
      const reducer = (state: string, { id, adds, throws }: Act) =>
        throws === key ? fail() : adds.includes(key) ? `${state} ${id}` : undefined;
      gone.push(new WeakRef(reducer));
      met.add(model.state.get(key) === undefined ? `mount by ${from}` : "mount again");
      // The waiting subscriber would otherwise act before this slice is known here.
      const later = waiting;
      waiting = undefined;
      model.mount(key, state);
      slices.set(key, mount(root, key, { state, reducer }));
      waiting = later;
    } else if (kind === "unmount" && slice) {
      const listener = () => check(slices.get(key) === slice, "heard after disposal");
      slice.subscribe(listener);
      gone.push(new WeakRef(listener));
      met.add(`unmount by ${from}`);
      slice.dispose();
      slices.delete(key);
      model.mounted.delete(key);
      lastStates.push([slice.getState, model.state.get(key)]);
    }
    compare();
  }

  for (const step of script) {
    if (step.from === "outside") perform(step);
    else if (step.from === "subscriber") waiting = step;
    else root.dispatch({ type: "change", id: 0, root: "keep", adds: [], throws: "nobody", step });
    if (step.waits) await root.idle();
  }
  await root.idle();
  waiting = undefined;
  for (const key of KEYS) perform({ ...script[0], kind: "unmount", from: "outside", key });
  for (const [getState, expected] of lastStates.splice(0)) {
    check(getState() === expected, "last state");
  }
  assertEquals([faults, reported, lastHeard === root.getState()], [[], thrown, true]);
  return { root, gone };
}

describe("under random mounts, unmounts and dispatches", () => {
  it("one action is one change, no state is lost, and unmounted slices are collected", async () => {
    const met = new Set<string>();
    const plays: Awaited<ReturnType<typeof play>>[] = [];
    const scripts = fc.array(step, { minLength: 1, maxLength: 40, size: "max" });
    const property = fc.asyncProperty(scripts, async (script) => {
      plays.push(await play(script, met));
    });
    await fc.assert(property, { seed: seedOr(20261223), numRuns: 400 });

    // The roots are still open. An engine may keep the last few closures that it ran.
    const gone = plays.flatMap((each) => each.gone);
    assert(await survivors(gone) < 10, "Unmounted slices are kept");
    for (const { root } of plays) await root.dispose();
    if (!isDefaultSeed) return;
    assert(gone.length > 1000, "Too few slices were mounted");
    assertEquals(met.size, 15, [...met].sort().join());
  });
});
