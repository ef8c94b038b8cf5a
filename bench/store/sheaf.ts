import { concurrent, createStore, type Effect, latest } from "../../mod.ts";
import { type Action, ask, type Options, reducer, state, type Store } from "./work.ts";

async function* answer({ n }: Action): AsyncGenerator<Action> {
  yield { type: "pong", n: await ask(n) };
}

export function create({ others, policy }: Options): Store {
  const effects: Effect<number, Action>[] = others.map((type) => concurrent(type, answer));
  if (policy) effects.push((policy === "latest" ? latest : concurrent)("ping", answer));
  return createStore({ state, reducer, effects });
}
