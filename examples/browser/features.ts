// No other file names a feature. To remove a feature, delete its line here and its folder.

export { search } from "./search/mod.tsx";
export { seeds } from "./seeds/mod.tsx";
export { weather } from "./weather/mod.ts";
