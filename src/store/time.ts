/** A source of timers, with the shape of the global ones. */
export interface Timers {
  /** Calls `callback` after `ms` milliseconds, and returns a handle. */
  setTimeout(callback: () => void, ms: number): unknown;
  /** Cancels the call that a handle from `setTimeout` stands for. */
  clearTimeout(handle: never): void;
}

/** Past this, engines fire a timer at once. */
const LONGEST_TIMEOUT = 2 ** 31 - 1;

/** Calls `callback` after any number of milliseconds. Returns the function that cancels it. */
export function startTimer(timers: Timers, ms: number, callback: () => void): () => void {
  const { setTimeout, clearTimeout } = timers;
  // Browsers refuse their own timers as methods of another object.
  const isNative = timers === globalThis || /\[native code]/.test(`${setTimeout}`);
  const self = isNative ? globalThis : timers;
  let handle: unknown;
  const wait = (left: number): void => {
    handle = setTimeout.call(
      self,
      left > LONGEST_TIMEOUT ? () => wait(left - LONGEST_TIMEOUT) : callback,
      Math.min(left, LONGEST_TIMEOUT),
    );
  };
  wait(Math.max(ms, 0));
  return () => clearTimeout.call(self, handle as never);
}

/** Settles in a later turn of the event loop. It uses no timer, so fake timers cannot hold it up. */
export function nextTurn(): Promise<void> {
  return new Promise((resolve) => {
    const { port1, port2 } = new MessageChannel();
    port1.onmessage = () => resolve(port1.close());
    port2.postMessage(0);
  });
}
