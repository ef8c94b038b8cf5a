import { applyMiddleware, createListenerMiddleware, legacy_createStore } from "@reduxjs/toolkit";
import { ask, reducer } from "./work.js";

async function answer({ n }, api) {
  api.dispatch({ type: "pong", n: await ask(n) });
}

async function answerLatest({ n }, api) {
  api.cancelActiveListeners();
  const pong = { type: "pong", n: await ask(n) };
  if (!api.signal.aborted) api.dispatch(pong);
}

export function create({ others, policy }) {
  const { middleware, startListening } = createListenerMiddleware();
  for (const type of others) startListening({ type, effect: answer });
  if (policy) startListening({ type: "ping", effect: policy === "latest" ? answerLatest : answer });
  return legacy_createStore(reducer, applyMiddleware(middleware));
}
