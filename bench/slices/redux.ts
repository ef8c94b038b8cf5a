import process from "node:process";
import { combineReducers, legacy_createStore } from "redux";
import { reducers, type Store } from "./work.ts";

// `combineReducers` reads NODE_ENV on every action. A production bundle has no such read, and the
// real `process.env` asks the system each time, so a plain object stands in for it.
process.env = { NODE_ENV: "production" };

export const create = (): Store => legacy_createStore(combineReducers(reducers));
