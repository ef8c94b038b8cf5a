import { setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";
import { setImmediate } from "node:timers";

/** Waits for the next turn of the event loop, by which time every pending microtask has run. */
export const turn = () => new Promise<void>((resolve) => setImmediate(resolve));

export const gate = <T = void>() => Promise.withResolvers<T>();

/** Whether `promise` is still pending after a few turns of the event loop. */
export async function isPending(promise: Promise<unknown>) {
  let pending = true;
  promise.then(() => pending = false, () => pending = false);
  for (let i = 0; i < 5; i++) await turn();
  return pending;
}

export async function collectGarbage() {
  const { Bun } = globalThis as { Bun?: { gc(force: boolean): void } };
  if (!Bun) setFlagsFromString("--expose-gc");
  for (let i = 0; i < 3; i++) {
    await new Promise((resolve) => setTimeout(resolve));
    if (Bun) Bun.gc(true);
    else runInNewContext("gc")();
  }
}

/** How many of `refs` survive a forced collection. */
export async function survivors(refs: WeakRef<object>[]) {
  await collectGarbage();
  return refs.filter((ref) => ref.deref()).length;
}

/** Waits for `count` turns of the microtask queue. */
export async function ticks(count: number) {
  for (let i = 0; i < count; i++) await undefined;
}
