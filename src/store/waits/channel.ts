// The buffer inside a stream, and the stream that `actions` and `events` make of it.

import type { Run } from "../runs/run.ts";
import { hide, type Part, reveal } from "../support/internals.ts";
import { add, isEmpty, List, push, shift } from "../support/linked_list.ts";
import type { Waiter } from "./wait.ts";

/** What `actions` and `events` give. */
export type Stream<T> = AsyncIterableIterator<T, undefined>;

/** Hidden on the `next` method of a stream: its channel, which `take` reads directly. */
const CHANNEL: Part<Channel<unknown>> = "channel";

interface StreamParts<T> {
  readonly channel: Channel<T>;
  readonly next: () => Promise<Step<T>>;
  /** Called when the reader leaves its loop. */
  readonly close: () => void;
}

export function createStream<T>({ channel, next, close }: StreamParts<T>): Stream<T> {
  const stream: Stream<T> = {
    next: hide(next, CHANNEL, channel as Channel<unknown>),
    return() {
      close();
      return Promise.resolve(done());
    },
    [Symbol.asyncIterator]: () => stream,
  };
  return stream;
}

/** The channel behind `value`, if that is a stream. */
export function channelOf(value: unknown): Channel<unknown> | undefined {
  return reveal((value as Partial<Stream<unknown>> | undefined)?.next, CHANNEL);
}

export type Step<T> = IteratorResult<T, undefined>;

export function done(): Step<never> {
  return { done: true, value: undefined };
}

/** Wraps what a source threw, since that may be `undefined`. */
export interface Failure {
  readonly error: unknown;
}

/** The inside of a stream. It hands each value to one reader, and buffers while none is waiting. */
export class Channel<T> {
  #buffer = new List<Step<T>>();
  #size = 0;
  readonly #readers = new List<Waiter<Step<T>>>();
  #isOpen = true;
  /**
   * The error that the source ended with. The first read after the buffer is empty rejects with it.
   */
  #failure: Failure | undefined;
  readonly #onDemand: (() => void) | undefined;

  /** `onDemand` is called whenever a reader has to wait. */
  constructor(onDemand?: () => void) {
    this.#onDemand = onDemand;
  }

  /** How many values are buffered. */
  get size(): number {
    return this.#size;
  }

  get hasReaders(): boolean {
    return !isEmpty(this.#readers);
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

  /**
   * Gives `reader` the oldest buffered value. With an empty buffer, `reader` waits for the next
   * value.
   */
  read(reader: Waiter<Step<T>>): void {
    const step = shift(this.#buffer);
    if (step) {
      this.#size--;
      reader.resolve(step);
    } else if (this.#isOpen) {
      reader.hold(add(this.#readers, reader));
      this.#onDemand?.();
    } else if (this.#failure) {
      reader.reject(this.#failure.error);
      this.#failure = undefined;
    } else {
      reader.resolve(done());
    }
  }

  /** Takes no more values. What is buffered can still be read. */
  end(failure?: Failure): void {
    if (!this.#isOpen) return;
    this.#isOpen = false;
    this.#failure = failure;
    for (let reader = this.#takeReader(); reader; reader = this.#takeReader()) this.read(reader);
  }

  /** Ends the channel, and drops the values that have not been read. */
  close(): void {
    this.#buffer = new List();
    this.#size = 0;
    this.#failure = undefined;
    this.end();
  }

  /** Takes the oldest waiting reader. Skips those of cancelled runs, which would lose the value. */
  #takeReader(): Waiter<Step<T>> | undefined {
    let reader = shift(this.#readers);
    while (reader && !reader.isPending()) reader = shift(this.#readers);
    return reader;
  }
}

/** Cancels `run` and throws if a queue of `length` is longer than its store allows. */
export function checkBacklog(run: Run, length: number, item: "action" | "event"): void {
  const { backlog } = run.host;
  if (length <= backlog) return;
  run.cancel();
  throw new RangeError(`Cannot queue ${item}: the backlog of ${backlog} is full`);
}
