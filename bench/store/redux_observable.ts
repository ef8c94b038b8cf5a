import { applyMiddleware, legacy_createStore } from "redux";
import { combineEpics, createEpicMiddleware, type Epic, ofType } from "redux-observable";
import { mergeMap, switchMap } from "rxjs";
import { type Action, ask, type Options, reducer, type Store } from "./work.ts";

const answer = async ({ n }: Action): Promise<Action> => ({ type: "pong", n: await ask(n) });
const epic = (type: string, flatten: typeof switchMap): Epic<Action> => (actions) =>
  actions.pipe(ofType(type), flatten(answer));

export function create({ others, policy }: Options): Store {
  const middleware = createEpicMiddleware<Action>();
  const store = legacy_createStore(reducer, applyMiddleware(middleware));
  const epics = others.map((type) => epic(type, mergeMap));
  if (policy) epics.push(epic("ping", policy === "latest" ? switchMap : mergeMap));
  middleware.run(combineEpics(...epics));
  return store;
}
