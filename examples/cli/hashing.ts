import { concurrent, createStore, defineModule, intoSet, leading } from "@sheaf/sheaf";
import { type Effect, type EffectContext, singleton, type Store, token } from "@sheaf/sheaf";
import { Config } from "./config.ts";
import { Db } from "./database.ts";
import { HashFile, type Reading } from "./files.ts";
import { cannot, count, Terminal } from "./terminal.ts";

export interface HashingState {
  readonly queued: number;
  readonly finished: number;
  /** Why the work stopped early, if it did. */
  readonly halt?: { readonly error: unknown };
}

type Outcome = Exclude<Reading, { kind: "changing" }>;

export type HashingAction =
  | { readonly type: "queued"; readonly path: string }
  | { readonly type: "finished"; readonly outcome: Outcome }
  | { readonly type: "halted"; readonly error: unknown };

export type Hashing = Store<HashingState, HashingAction>;

export const Hashing = token("Hashing").of<Hashing>();
export const Effects = token("Effects").setOf<Effect<HashingState, HashingAction>>();

const BACK_OFF_MS = [100, 200, 400, 800, 1600];
const REDRAW_MS = 100;

export const initialState: HashingState = { queued: 0, finished: 0 };

export function reducer(state: HashingState, action: HashingAction): HashingState {
  switch (action.type) {
    case "queued":
      return { ...state, queued: state.queued + 1 };
    case "finished":
      return { ...state, finished: state.finished + 1 };
    case "halted":
      return { ...state, halt: { error: action.error } };
  }
}

async function hashWithRetries(
  hashFile: HashFile,
  path: string,
  { signal, delay }: EffectContext<HashingState, HashingAction>,
): Promise<Outcome> {
  let reading = await hashFile(path, signal);
  for (const ms of BACK_OFF_MS) {
    if (reading.kind !== "changing") break;
    await delay(ms);
    reading = await hashFile(path, signal);
  }
  if (reading.kind !== "changing") return reading;
  return { kind: "unreadable", problem: cannot("read", path, "it keeps changing") };
}

export const hashing = defineModule("hashing", () => [
  // The store depends on the database through its effects. So the resolver disposes the store
  // before it closes the database.
  singleton(Hashing, [Effects], (effects) =>
    createStore({
      state: initialState,
      reducer,
      effects,
      // A disk may have more files than the default limit on queued actions.
      backlog: Infinity,
    })),

  singleton(
    intoSet(Effects),
    [HashFile, Db, Config],
    (hashFile, db, { jobs }) =>
      concurrent("queued", async function* ({ path }, context) {
        try {
          const outcome = await hashWithRetries(hashFile, path, context);
          // Save before the `yield`. After Ctrl-C the run ends at the `yield`, and the hash would
          // be lost.
          if (outcome.kind === "hashed") db.save(outcome.file, outcome.hash);
          yield { type: "finished", outcome };
        } catch (error) {
          // The store would only log an uncaught error, and the command would seem to succeed.
          yield { type: "halted", error };
        }
      }, { limit: jobs, until: "halted" }),
  ),
]);

export const progress = defineModule("progress", () => [
  singleton(
    intoSet(Effects),
    [Terminal],
    (terminal) =>
      leading("queued", async (_, { state, delay }) => {
        try {
          while (state().finished < state().queued) {
            const { finished, queued } = state();
            terminal.showProgress(
              `Read ${finished.toLocaleString("en")} of ${count(queued, "file")}`,
            );
            await delay(REDRAW_MS);
          }
        } finally {
          terminal.showProgress("");
        }
      }, { until: "halted" }),
  ),
]);
