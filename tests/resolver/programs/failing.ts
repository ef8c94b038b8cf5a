// Two starts or two disposers that fail, with the error logged or left uncaught.
// Usage: failing.ts <start|dispose> <logged|uncaught>

import { asyncSingleton, createResolver, token } from "@sheaf/sheaf";
import process from "node:process";

const [call, way] = process.argv.slice(2);
// Bun prints the source around an error, so no name or reason may stand in it as it is printed.
const app = createResolver([1, 2].map((n) => {
  const fail = () => Promise.reject(new Error(`Reason${n}`));
  return asyncSingleton(token(`Name${n}`).of(), [], call === "start" ? fail : () => ({}), {
    dispose: fail,
  });
}));
const work = app.start().then(() => app.dispose());
await (way === "logged" ? work.catch(console.error) : work);
