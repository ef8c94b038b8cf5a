export * from "../src/resolver/mod.js";
