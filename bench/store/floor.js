// A reducer, one subscriber and a bare loop over an async generator.

import { ask, reducer, state } from "./work.js";

async function* answer({ n }) {
  yield { type: "pong", n: await ask(n) };
}

export function create() {
  let current = state;
  let subscriber;
  let newest;

  async function handle(ping) {
    newest = ping;
    for await (const pong of answer(ping)) {
      if (newest !== ping) break;
      dispatch(pong);
    }
  }

  function dispatch(action) {
    current = reducer(current, action);
    if (action.type === "ping") handle(action);
    else subscriber();
  }

  return { dispatch, getState: () => current, subscribe: (listener) => subscriber = listener };
}
