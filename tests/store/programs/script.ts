// A script whose effect throws. With the argument "failing", it has the manual's `onError`.

import { createStore } from "@sheaf/sheaf";
import process from "node:process";

function failScript(error: unknown) {
  console.error(error);
  process.exitCode = 1;
}

await using store = createStore({
  state: null,
  reducer: (state) => state,
  // deno-lint-ignore require-yield
  effects: [async function* job() {
    throw new Error("Boom");
  }],
  onError: process.argv[2] === "failing" ? failScript : undefined,
});
await store.idle();
