export * from "../src/testing/mod.js";
