/** A source of timers, with the shape of the global ones. */
export interface Timers {
  /** Calls `callback` after `ms` milliseconds, and returns a handle. */
  setTimeout(callback: () => void, ms: number): unknown;
  /** Cancels the call that a handle from `setTimeout` stands for. */
  clearTimeout(handle: never): void;
}

/** Past this, engines fire a timer at once. */
const LONGEST_TIMEOUT = 0x7fffffff;

/**
 * Browsers refuse their own timers as methods of another object. A Proxy looks just as native, and
 * may need its object, so only the refusal tells the two apart.
 */
function callMethod<Args extends unknown[]>(
  timers: Timers,
  method: (...args: Args) => unknown,
  ...args: Args
): unknown {
  try {
    return method.apply(timers, args);
  } catch (error) {
    const isRefusal = (error as Partial<Error> | undefined)?.name === "TypeError" &&
      Function.prototype.toString.call(method).includes("[native code]");
    if (!isRefusal) throw error;
    return method.apply(globalThis, args);
  }
}

/** Calls `callback` after any number of milliseconds. Returns the function that cancels it. */
export function startTimer(timers: Timers, ms: number, callback: () => void): () => void {
  const { setTimeout, clearTimeout } = timers;
  let left = Math.max(ms, 0);
  let handle: unknown;
  let hasFired = false;

  function startStretch(): void {
    const stretch = Math.min(left, LONGEST_TIMEOUT);
    left -= stretch;
    handle = callMethod(timers, setTimeout, left > 0 ? startStretch : fire, stretch);
  }

  function fire(): void {
    hasFired = true;
    callback();
  }

  startStretch();
  return () => {
    if (!hasFired) callMethod(timers, clearTimeout, handle as never);
  };
}

/** Taken when this file loads, which is most often before a test fakes it. */
const earlySetTimeout = /* @__PURE__ */ (() => globalThis.setTimeout)();

/**
 * Settles in a later turn of the event loop, if possible in a way that fake timers cannot hold up.
 */
export function nextTurn(): Promise<void> {
  return new Promise((resolve) => {
    if (typeof MessageChannel === "function") afterMessage(resolve);
    else if ("document" in globalThis && typeof FileReader === "function") afterRead(resolve);
    else earlySetTimeout(resolve);
  });
}

function afterMessage(callback: () => void): void {
  const { port1, port2 } = new MessageChannel();
  port1.onmessage = () => {
    port1.close();
    port2.close();
    callback();
  };
  port2.postMessage(0);
}

/** jsdom has no `MessageChannel`, but it reads a file on real timers. */
function afterRead(callback: () => void): void {
  const reader = new FileReader();
  reader.onloadend = () => callback();
  reader.readAsText(new Blob());
}
