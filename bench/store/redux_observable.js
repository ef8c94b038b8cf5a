import { applyMiddleware, legacy_createStore } from "redux";
import { combineEpics, createEpicMiddleware, ofType } from "redux-observable";
import { mergeMap, switchMap } from "rxjs";
import { ask, reducer } from "./work.js";

const answer = async ({ n }) => ({ type: "pong", n: await ask(n) });
const epic = (type, flatten) => (actions) => actions.pipe(ofType(type), flatten(answer));

export function create({ others, policy }) {
  const middleware = createEpicMiddleware();
  const store = legacy_createStore(reducer, applyMiddleware(middleware));
  const epics = others.map((type) => epic(type, mergeMap));
  if (policy) epics.push(epic("ping", policy === "latest" ? switchMap : mergeMap));
  middleware.run(combineEpics(...epics));
  return store;
}
