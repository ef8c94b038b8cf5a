// Streams of what happens outside the store, from any of three kinds of source.

import type { Action } from "../action.ts";
import type { Context, EffectContext } from "../effect.ts";
import { type Run, runOf } from "../runs/run.ts";
import { invalid } from "../support/arguments.ts";
import {
  Channel,
  checkBacklog,
  createStream,
  done,
  type Failure,
  type Step,
  type Stream,
} from "./channel.ts";
import { wait } from "./wait.ts";

/**
 * Opens a stream of what happens outside the store, such as in a socket, a response body or a
 * callback.
 *
 * If `source` is a function, it is called at once, and what it emits is buffered. An async iterable
 * or a `ReadableStream` is read on demand.
 *
 * The source is released once, as soon as it calls `end`, the loop is left, or the run ends or is
 * cancelled. On cancellation, a read of the stream rejects, as `delay` does.
 *
 * @category Effects
 * @example
 * ```ts
 * import { type Effect, events } from "@sheaf/sheaf";
 *
 * const chat: Effect<unknown, { type: "heard"; text: string }> = async function* (context) {
 *   const messages = events<string>(context, (emit, end) => {
 *     const socket = new WebSocket("wss://example.com/chat");
 *     socket.onmessage = ({ data }) => emit(data);
 *     socket.onclose = () => end();
 *     return () => socket.close();
 *   });
 *   for await (const text of messages) yield { type: "heard", text };
 * };
 * ```
 */
export function events<T>(
  context: Record<keyof EffectContext<unknown, Action>, unknown>,
  source: EventsSource<T>,
): AsyncIterableIterator<T, undefined> {
  return openEvents(runOf(context as Context, ATTEMPT), source);
}

function openEvents<T>(run: Run, source: EventsSource<T>): Stream<T> {
  const channel = new Channel<T>(() => connection?.pull?.());
  /** Absent while the source is being connected, and once it is released. */
  let connection: Connection | undefined;
  let isOver = false;

  /** Releases the source. Nothing awaits the result, since the source may be stuck. */
  async function release(): Promise<void> {
    const held = connection;
    connection = undefined;
    try {
      await held?.release();
    } catch (error) {
      run.failUnlessCancellation(error);
    }
  }

  function emit(value: T): void {
    channel.put(value);
    try {
      checkBacklog(run, channel.size, "event");
    } catch (error) {
      run.fail(error);
    }
  }

  function end(failure?: Failure): void {
    isOver = true;
    channel.end(failure);
    release();
  }

  function close(): void {
    forgetStream();
    channel.close();
    end();
  }

  function next(): Promise<Step<T>> {
    if (run.isStopped && !run.isCancelled) return Promise.resolve(done());
    return wait(run, "action", (reader) => channel.read(reader));
  }

  const forgetStream = run.onStop(close);
  // A stopped run still connects, and then releases, because the source may already hold a
  // resource.
  if (run.isStopped) close();
  try {
    connection = connect(source, { emit, end, isWanted: () => channel.hasReaders });
  } catch (error) {
    close();
    throw error;
  }
  if (isOver) release();
  return createStream({ channel, next, close });
}

/**
 * What `events` reads. A function calls `emit` for each value, and then `end()`, or `end(error)` on
 * failure. It may return a function that unsubscribes.
 *
 * If the function is async, a rejection counts as `end(error)`. Fulfilling does not end the stream.
 *
 * @category Effects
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

interface Connection {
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

function connect<T>(source: EventsSource<T>, sink: Sink<T>): Connection {
  // A `ReadableStream` is read with a reader, since its async iterator cannot close during a read.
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

/**
 * Returns the unsubscribe function that a source function gave, if any. Throws for an async
 * iterable or an RxJS subscription, which would never be read or released.
 */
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
    // After the release, no loop is left to throw the error in. So it is reported as a failure to
    // release.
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

function readOnDemand<T>(reader: Reader<T>, sink: Sink<T>): Required<Connection> {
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
        // Cancelling a failed stream rejects with that same failure, which is thrown in the loop
        // alone.
        if (!await hasFailed) throw error;
      } finally {
        reader.releaseLock();
      }
    },
  };
}
