// Gives the three kinds of source that `events` takes one shape.

import { invalid } from "./arguments.ts";
import type { Failure } from "./channel.ts";

/**
 * What `events` reads. A function calls `emit` for each value, and `end` after the last or with an
 * error. It may return the function that unsubscribes. If it is async, its rejection is an `end`.
 */
export type EventsSource<T> =
  | AsyncIterable<T>
  | ReadableStream<T>
  | ((
    emit: (value: T) => void,
    end: (error?: unknown) => void,
  ) => void | (() => unknown) | PromiseLike<unknown>);

/** Where a source puts what it has. */
interface Sink<T> {
  readonly emit: (value: T) => void;
  readonly end: (failure?: Failure) => void;
  /** Whether a reader is waiting. */
  readonly isWanted: () => boolean;
}

export interface Connection {
  /** Tells a source that is read on demand that a reader is waiting. */
  readonly pull?: () => void;
  readonly release: () => unknown;
}

/** As much of an async iterator as is needed here. */
interface Reader<T> {
  next(): Promise<{ done: true } | { done?: false; value: T }>;
  return?(): unknown;
}

const ATTEMPT = "call events";

export function connect<T>(source: EventsSource<T>, sink: Sink<T>): Connection {
  // A stream's own iterator cannot be closed while a read is pending.
  if (isReadableStream<T>(source)) return readStream(source, sink);
  if (isAsyncIterable<T>(source)) return readOnDemand(source[Symbol.asyncIterator](), sink);
  if (typeof source !== "function") {
    const expected = "an async iterable, a ReadableStream or a function";
    throw invalid(ATTEMPT, "the source", source, expected);
  }
  // A callback in Node's style passes null for no error.
  const end = (error?: unknown) =>
    sink.end(error === undefined || error === null ? undefined : { error });
  return holdSubscription(source(sink.emit, end), sink);
}

function isReadableStream<T>(value: unknown): value is ReadableStream<T> {
  return typeof (value as Partial<ReadableStream> | undefined)?.getReader === "function";
}

function isAsyncIterable<T>(value: unknown): value is AsyncIterable<T> {
  const iterable = value as Partial<AsyncIterable<T>> | undefined;
  return typeof iterable?.[Symbol.asyncIterator] === "function";
}

/** Refuses those results of a source function that would never be read or released. */
function toUnsubscribe(result: unknown): (() => unknown) | undefined {
  if (typeof result === "function") return () => result();
  if (!isAsyncIterable(result) && !("unsubscribe" in Object(result))) return;
  throw invalid(ATTEMPT, "the source's result", result, "an unsubscribe function or nothing");
}

/** `result` is what a source function returned. */
function holdSubscription<T>(result: unknown, sink: Sink<T>): Connection {
  const unsubscribe = toUnsubscribe(result);
  if (unsubscribe) return { release: unsubscribe };

  let isReleased = false;
  const later = Promise.resolve(result).then(toUnsubscribe).catch((error) => {
    // With no loop left to throw it in, it counts as a failure to release.
    if (isReleased) throw error;
    sink.end({ error });
  });
  return {
    async release() {
      isReleased = true;
      const unsubscribe = await later;
      await unsubscribe?.();
    },
  };
}

function readOnDemand<T>(reader: Reader<T>, sink: Sink<T>): Connection {
  let isReading = false;
  let hasEndedItself = false;

  function end(failure?: Failure): void {
    hasEndedItself = true;
    sink.end(failure);
  }

  async function pull(): Promise<void> {
    if (isReading) return;
    isReading = true;
    try {
      while (sink.isWanted()) {
        const step = await reader.next();
        if (step.done) end();
        else sink.emit(step.value);
      }
    } catch (error) {
      end({ error });
    }
    isReading = false;
  }

  return { pull, release: () => hasEndedItself || reader.return?.() };
}

function readStream<T>(stream: ReadableStream<T>, sink: Sink<T>): Connection {
  if (stream.locked) throw new TypeError(`Cannot ${ATTEMPT}: the source already has a reader`);
  const reader = stream.getReader();
  const hasFailed = reader.closed.then(() => false, () => true);
  const { pull, release } = readOnDemand({
    next: () => reader.read(),
    return: () => reader.cancel(),
  }, sink);
  return {
    pull,
    async release() {
      try {
        await release();
      } catch (error) {
        // Cancelling a stream that has failed only repeats that failure, which is the loop's.
        if (!await hasFailed) throw error;
      } finally {
        reader.releaseLock();
      }
    },
  };
}
