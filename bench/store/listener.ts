import {
  applyMiddleware,
  createListenerMiddleware,
  type Dispatch,
  legacy_createStore,
  type ListenerEffectAPI,
  type UnknownAction,
} from "@reduxjs/toolkit";
import { ask, type Options, reducer, type Store } from "./work.ts";

type Api = ListenerEffectAPI<unknown, Dispatch>;

async function answer({ n }: UnknownAction, api: Api) {
  api.dispatch({ type: "pong", n: await ask(n as number) });
}

async function answerLatest({ n }: UnknownAction, api: Api) {
  api.cancelActiveListeners();
  const pong = { type: "pong", n: await ask(n as number) };
  if (!api.signal.aborted) api.dispatch(pong);
}

export function create({ others, policy }: Options): Store {
  const { middleware, startListening } = createListenerMiddleware();
  for (const type of others) startListening({ type, effect: answer });
  if (policy) startListening({ type: "ping", effect: policy === "latest" ? answerLatest : answer });
  return legacy_createStore(reducer, applyMiddleware(middleware));
}
