// Async iteration over a store, and over a part of one.

import type { StateSource } from "./dispatcher.ts";
import type { Run } from "./run.ts";

/**
 * A generator queues `return` and `throw` behind a pending `next`, which may wait for ever. This
 * makes both call `interrupt` first, so that the generator can stop waiting.
 */
function interruptible<T>(generator: AsyncGenerator<T>, interrupt: () => void): AsyncGenerator<T> {
  for (const name of ["return", "throw"] as const) {
    const leave = generator[name].bind(generator);
    generator[name] = (value: unknown) => {
      interrupt();
      return leave(value);
    };
  }
  return generator;
}

/** Gives the current state, then the newest after each change, until `root` stops. */
export function iterateStates<S>(source: StateSource<S>, root: Run): AsyncGenerator<S> {
  let isInterrupted = false;
  let wake: (() => void) | undefined;

  async function nextChange(): Promise<void> {
    const stops = [source.subscribe(() => wake?.()), root.onStop(() => wake?.())];
    await new Promise<void>((resolve) => {
      wake = resolve;
    });
    for (const stop of stops) stop();
  }

  async function* states(): AsyncGenerator<S> {
    let seen: unknown = Symbol();
    while (!isInterrupted) {
      const state = source.getState();
      if (Object.is(seen, state)) {
        if (root.isStopped) return;
        await nextChange();
      } else {
        seen = state;
        yield state;
      }
    }
  }

  return interruptible(states(), () => {
    isInterrupted = true;
    wake?.();
  });
}

/** Gives what `getPart` gives whenever a state of `store` has changed that. */
export function iteratePart<T>(store: AsyncIterable<unknown>, getPart: () => T): AsyncGenerator<T> {
  const states = store[Symbol.asyncIterator]();
  let closing: Promise<unknown> | undefined;

  function close(): Promise<unknown> | undefined {
    closing ??= states.return?.();
    return closing;
  }

  async function* parts(): AsyncGenerator<T> {
    let seen: unknown = Symbol();
    try {
      while (!(await states.next()).done) {
        const part = getPart();
        if (Object.is(seen, part)) continue;
        seen = part;
        yield part;
      }
    } finally {
      await close();
    }
  }

  return interruptible(parts(), close);
}
