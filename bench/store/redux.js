import { legacy_createStore } from "redux";
import { reducer } from "./work.js";

export const hasEffects = false;
export const create = () => legacy_createStore(reducer);
