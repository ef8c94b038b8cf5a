export * from "../src/graph/mod.js";
