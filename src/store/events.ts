import type { Action } from "./action.ts";
import { checkBacklog } from "./backlog.ts";
import { Channel, done, type Failure, type Step } from "./channel.ts";
import { type Context, runOf } from "./context.ts";
import type { EffectContext } from "./effect.ts";
import type { Run } from "./run.ts";
import { connect, type Connection, type EventsSource } from "./source.ts";
import { createStream, type Stream } from "./stream.ts";
import { wait } from "./wait.ts";

/**
 * Opens a stream of what happens outside the store: in a socket, a response body or a callback.
 *
 * A function is called at once, and what it emits is buffered. An async iterable or a
 * `ReadableStream` is read on demand. The source is released once, at the first of: `end`, leaving
 * the loop, the run's end and its cancellation. On cancellation a read rejects, as `delay` does.
 *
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
  return openEvents(runOf(context as Context, "call events"), source);
}

function openEvents<T>(run: Run, source: EventsSource<T>): Stream<T> {
  const channel = new Channel<T>(() => connection?.pull?.());
  /** Absent while the source is being connected, and once it is released. */
  let connection: Connection | undefined;
  let isOver = false;

  /** Nobody waits for this, since the source may be stuck. */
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
  // A stopped run connects all the same, because the source may already hold something open.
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
