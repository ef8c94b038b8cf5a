// A reducer, one subscriber and a bare loop over an async generator.

import { type Action, ask, reducer, state, type Store } from "./work.ts";

async function* answer({ n }: Action): AsyncGenerator<Action> {
  yield { type: "pong", n: await ask(n) };
}

export function create(): Store {
  let current = state;
  let subscriber: () => void;
  let newest: Action | undefined;

  async function handle(ping: Action) {
    newest = ping;
    for await (const pong of answer(ping)) {
      if (newest !== ping) break;
      dispatch(pong);
    }
  }

  function dispatch(action: Action) {
    current = reducer(current, action);
    if (action.type === "ping") handle(action);
    else subscriber();
  }

  return { dispatch, getState: () => current, subscribe: (listener) => subscriber = listener };
}
