// @bun
export * from "../mod.js";
