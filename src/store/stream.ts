import { type Channel, done, type Step } from "./channel.ts";
import { hide, reveal } from "./hidden.ts";

/** What `actions` and `events` give. */
export type Stream<T> = AsyncIterableIterator<T, undefined>;

interface StreamParts<T> {
  readonly channel: Channel<T>;
  readonly next: () => Promise<Step<T>>;
  /** Called when the reader leaves its loop. */
  readonly close: () => void;
}

export function createStream<T>({ channel, next, close }: StreamParts<T>): Stream<T> {
  const stream: Stream<T> = {
    next: hide(next, { channel: channel as Channel<unknown> }),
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
  return reveal((value as Partial<Stream<unknown>> | undefined)?.next, "channel");
}
