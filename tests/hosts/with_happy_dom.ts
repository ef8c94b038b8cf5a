// Runs `checks.ts` with happy-dom's globals. With the argument `after`, Sheaf has just been in use.

import { GlobalRegistrator } from "@happy-dom/global-registrator";
import process from "node:process";

if (process.argv[2] === "after") {
  const { advanceRunsEveryDueDelay } = await import("./checks.ts");
  await advanceRunsEveryDueDelay.test();
}
// Deno sends its own `load` and `unload` events through this global, and happy-dom's throws on them.
const { dispatchEvent } = globalThis;
GlobalRegistrator.register();
globalThis.dispatchEvent = dispatchEvent;
await import("./run_checks.ts");
