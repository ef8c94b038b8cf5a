import { legacy_createStore } from "redux";
import { reducer, type Store } from "./work.ts";

export const hasEffects = false;
export const create = (): Store => legacy_createStore(reducer);
