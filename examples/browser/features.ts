// Nothing else names a feature. To remove one, delete its line and its folder.

export { search } from "./search/mod.tsx";
export { seeds } from "./seeds/mod.tsx";
export { weather } from "./weather/mod.ts";
