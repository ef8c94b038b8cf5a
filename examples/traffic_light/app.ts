import { createResolver, type Resolver, value } from "@sheaf/sheaf";
import { Durations, green, red, yellow } from "./phases.ts";
import { store } from "./store.ts";

/** Wires the light. At a `speed` of 1, it is green for 30 s, yellow for 10 s and red for 40 s. */
export function trafficLight(speed = 1): Resolver<"Light" | "Durations"> {
  return createResolver([
    store(),
    green(),
    yellow(),
    red(),
    value(Durations, { green: 30_000 / speed, yellow: 10_000 / speed, red: 40_000 / speed }),
  ]);
}
