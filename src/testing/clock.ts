import type { Timers } from "../store/time.ts";

interface Timer {
  readonly at: number;
  /** Cleared when the timer is. */
  callback: (() => void) | undefined;
}

/** Timers that fire only when they are told to. */
export class VirtualClock implements Timers {
  #now = 0;
  /** The earliest first. A new one most often belongs at the end. */
  readonly #timers: Timer[] = [];

  get now(): number {
    return this.#now;
  }

  setTimeout(callback: () => void, ms: number): Timer {
    const timer = { at: this.#now + ms, callback };
    const before = this.#timers.findLastIndex(({ at }) => at <= timer.at);
    this.#timers.splice(before + 1, 0, timer);
    return timer;
  }

  clearTimeout(timer: Timer): void {
    timer.callback = undefined;
  }

  /** Fires the next timer that is due by `time` and returns true, or else moves on to `time`. */
  step(time: number): boolean {
    for (let next = this.#timers[0]; next && next.at <= time; next = this.#timers[0]) {
      this.#timers.shift();
      const { at, callback } = next;
      if (!callback) continue;
      this.#now = at;
      callback();
      return true;
    }
    this.#now = time;
    return false;
  }
}
