// Each phase has its own module, which knows neither the other phases nor the store.

import { defineModule, type Effect, intoSet, latest, singleton, token } from "@sheaf/sheaf";
import { type Action, type Color, Effects, type State } from "./store.ts";

/** How many milliseconds each light stays on. */
export const Durations = token("Durations").of<Record<Color, number>>();

/**
 * Turns on `next` after `color` has been on for `ms`. If any light turns on meanwhile, the delay is
 * cancelled.
 */
export function phase(color: Color, ms: number, next: Color): Effect<State, Action> {
  return latest((action) => action.color === color, async function* (_, { delay }) {
    await delay(ms);
    yield { type: "turnedOn", color: next };
  }, { name: color, until: "turnedOn" });
}

export const green = defineModule("green", () => [
  singleton(intoSet(Effects), [Durations], (ms) => phase("green", ms.green, "yellow")),
]);

export const yellow = defineModule("yellow", () => [
  singleton(intoSet(Effects), [Durations], (ms) => phase("yellow", ms.yellow, "red")),
]);

export const red = defineModule("red", () => [
  singleton(intoSet(Effects), [Durations], (ms) => phase("red", ms.red, "green")),
]);
