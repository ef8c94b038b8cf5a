import type { EffectContext, StoreOptions } from "@sheaf/sheaf";
import { type Act, type Log, setUp } from "./store.ts";
import { manualTimers } from "./timers.ts";

/** A store with one idle run, whose context a test can use directly. Its timers never fire. */
export function openContext(options: Partial<StoreOptions<Log, Act>> = {}) {
  const timers = manualTimers();
  const store = setUp([], { timers, ...options });
  let context!: EffectContext<Log, Act>;
  const task = store.run(function opened(given) {
    context = given;
    return given.actions([]);
  });
  return { ...store, context, timers: timers.pending, cancel: task.cancel };
}
