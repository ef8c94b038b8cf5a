export * from "../src/store/mod.js";
