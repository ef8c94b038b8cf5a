import { add, List, push, shift } from "./list.ts";
import type { Waiter } from "./wait.ts";

export type Step<T> = IteratorResult<T, undefined>;

export function done(): Step<never> {
  return { done: true, value: undefined };
}

/** The inside of a stream. It hands each value to one reader, and buffers while none is waiting. */
export class Channel<T> {
  #buffer = new List<Step<T>>();
  #size = 0;
  readonly #readers = new List<Waiter<Step<T>>>();
  #isOpen = true;

  /** How many values are buffered. */
  get size(): number {
    return this.#size;
  }

  put(value: T): void {
    if (!this.#isOpen) return;
    const step = { done: false, value } as const;
    const reader = this.#takeReader();
    if (reader) {
      reader.resolve(step);
    } else {
      push(this.#buffer, step);
      this.#size++;
    }
  }

  /** Gives `reader` the oldest buffered value, or else the next, if it is still waiting by then. */
  read(reader: Waiter<Step<T>>): void {
    const step = shift(this.#buffer);
    if (step) {
      this.#size--;
      reader.resolve(step);
    } else if (this.#isOpen) {
      reader.hold(add(this.#readers, reader));
    } else {
      reader.resolve(done());
    }
  }

  /** Drops what is buffered, and ends every read. */
  close(): void {
    this.#isOpen = false;
    this.#buffer = new List();
    this.#size = 0;
    for (let reader = this.#takeReader(); reader; reader = this.#takeReader()) this.read(reader);
  }

  /** Passes over a reader whose run is being cancelled, since a value given to it would be lost. */
  #takeReader(): Waiter<Step<T>> | undefined {
    let reader = shift(this.#readers);
    while (reader && !reader.isPending()) reader = shift(this.#readers);
    return reader;
  }
}
