// The store's module. It runs whatever is in `Effects`, and knows none of the phases.

import { createStore, defineModule, type Effect, singleton, type Store, token } from "@sheaf/sheaf";

export type Color = "green" | "yellow" | "red";
export type State = Color | "off";
export type Action = { type: "turnedOn"; color: Color };

export const Effects = token("Effects").setOf<Effect<State, Action>>();
export const Light = token("Light").of<Store<State, Action>>();

export const reducer = (_: State, action: Action): State => action.color;

export const store = defineModule("store", () => [
  singleton(Light, [Effects], (effects) => createStore({ state: "off", reducer, effects })),
]);
