import { concurrent, createStore, latest } from "../../mod.ts";
import { ask, reducer, state } from "./work.js";

async function* answer({ n }) {
  yield { type: "pong", n: await ask(n) };
}

export function create({ others, policy }) {
  const effects = others.map((type) => concurrent(type, answer));
  if (policy) effects.push((policy === "latest" ? latest : concurrent)("ping", answer));
  return createStore({ state, reducer, effects });
}
