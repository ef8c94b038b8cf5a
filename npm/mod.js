export * from "../mod.js";
