// What can go wrong in a shutdown: a wait exceeds `stopTimeout`, or a user's function throws.
// Neither stops the shutdown. Each becomes a `Fault`, and `dispose` rejects with all of them at its
// end.

import type { NamedNode } from "../../plan/node.ts";
import { showNode } from "../../plan/problems/graph_error.ts";
import { reasonOf } from "../../shared/error_text.ts";
import { LONGEST_TIMEOUT } from "../../shared/turn.ts";
import type { Container } from "../container.ts";
import { refuse } from "../resolve_error.ts";
import type { Start } from "./start.ts";

export interface Fault {
  readonly error: unknown;
  /** The singleton, as the message names it. */
  readonly name: string;
  /** If the singleton exceeded `stopTimeout`, the words that say so. */
  readonly timeoutText?: string;
}

/** The faults behind each error of a disposal, so that an ancestor's error can list them too. */
const faultsByError = /* @__PURE__ */ new WeakMap<object, Fault[]>();

export function faultsBehind(error: object): readonly Fault[] {
  return faultsByError.get(error) ?? [];
}

/** Waits for the starts in flight, and gives up on those that exceed `stopTimeout`. */
export async function awaitStarts(container: Container): Promise<Fault[]> {
  const { stopTimeout } = container.plan;
  if (await finishesWithin(stopTimeout, Promise.all(container.startsInFlight().map(endOf)))) {
    return [];
  }

  const left = container.startsInFlight();
  // The error names only the running factories. The other starts just wait for those.
  const named = left.filter((start) => start.isWorking);
  giveUpOn(left, container);
  return named.map(({ node }) => tooSlow(node, "start", stopTimeout));
}

export function endOf(start: Start): Promise<void> {
  return new Promise((resolve) => start.onEnd(resolve));
}

/** Fails whoever waits for `starts`. An instance that still arrives goes to `disposeLate`. */
export function giveUpOn(starts: readonly Start[], container: Container): void {
  // A late factory may return an object that another binding owns. Ownership is worked out from the
  // slots on first use, and disposal empties the slots. So work it out now.
  container.ownership().recordAllInReach();
  const reason =
    `did not start within ${container.plan.stopTimeout} ms, and its resolver is disposed`;
  for (const start of starts) start.giveUp(refuse(start.node, reason));
}

export function tooSlow(node: NamedNode, verb: "start" | "drain" | "stop", ms: number): Fault {
  const name = showNode(node);
  const timeoutText = `${name} did not ${verb} within ${ms} ms`;
  return { error: new Error(timeoutText), name, timeoutText };
}

export function toError(faults: Fault[]): AggregateError {
  const failed = faults.filter(({ timeoutText }) => !timeoutText);
  const parts = failed.length > 0 ? [`${failed.map(({ name }) => name).join(", ")} failed`] : [];
  const timeoutTexts = faults.flatMap(({ timeoutText }) => timeoutText ?? []);
  const reasons = failed.map(({ name, error }) => `\n  ${name}: ${reasonOf(error)}`);
  const message = `Cannot dispose resolver: ${parts.concat(timeoutTexts).join("; ")}${
    reasons.join("")
  }`;
  const error = createAggregateError(faults.map((fault) => fault.error), message);
  faultsByError.set(error, faults);
  return error;
}

/**
 * For a real `new AggregateError`, Bun prints only `errors`, and not the message that has the
 * names.
 */
function createAggregateError(errors: unknown[], message: string): AggregateError {
  const error: AggregateError = Object.setPrototypeOf(new Error(message), AggregateError.prototype);
  return Object.defineProperty(error, "errors", {
    value: errors,
    writable: true,
    configurable: true,
  });
}

/**
 * Calls `callback` after `ms` milliseconds, if that is finite. Returns the function that cancels.
 */
export function startTimer(ms: number, callback: () => void): () => void {
  if (ms === Infinity) return () => {};
  const timer = setTimeout(callback, Math.min(ms, LONGEST_TIMEOUT));
  return () => clearTimeout(timer);
}

/** Awaits `work` for `ms` milliseconds at most. Gives whether it was done by then. */
export function finishesWithin(ms: number, work: unknown): Promise<boolean> {
  return new Promise((resolve, reject) => {
    const stopTimer = startTimer(ms, () => resolve(false));
    Promise.resolve(work).finally(stopTimer).then(() => resolve(true), reject);
  });
}
