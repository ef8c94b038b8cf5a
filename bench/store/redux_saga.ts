import { applyMiddleware, legacy_createStore } from "redux";
import createSagaMiddleware from "redux-saga";
import { put, takeEvery, takeLatest } from "redux-saga/effects";
import { type Action, ask, type Options, reducer, type Store } from "./work.ts";

function* answer({ n }: Action): Generator<unknown, void, number> {
  yield put({ type: "pong", n: yield ask(n) });
}

export function create({ others, policy }: Options): Store {
  const sagas = createSagaMiddleware();
  const store = legacy_createStore(reducer, applyMiddleware(sagas));
  sagas.run(function* () {
    for (const type of others) yield takeEvery(type, answer);
    if (policy) yield (policy === "latest" ? takeLatest : takeEvery)("ping", answer);
  });
  return store;
}
