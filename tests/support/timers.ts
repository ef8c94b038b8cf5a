/** Timers for a store that fire when told to, even between microtasks. A tick is 1 ms. */
export function manualTimers() {
  const pending = new Set<{ left: number; callback: () => void }>();
  return {
    pending,
    setTimeout(callback: () => void, left: number) {
      const timer = { left, callback };
      pending.add(timer);
      return timer;
    },
    clearTimeout: (timer: never) => void pending.delete(timer),
    tick() {
      for (const timer of [...pending]) {
        if (--timer.left <= 0 && pending.delete(timer)) timer.callback();
      }
    },
  };
}
