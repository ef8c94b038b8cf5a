import { type Channel, done, type Step } from "./channel.ts";

/** What `actions` and `events` give. */
export type Stream<T> = AsyncIterableIterator<T, undefined>;

interface StreamParts<T> {
  readonly channel: Channel<T>;
  readonly next: () => Promise<Step<T>>;
  /** Called when the reader leaves its loop. */
  readonly close: () => void;
}

const channels = /* @__PURE__ */ new WeakMap<object, Channel<unknown>>();

export function createStream<T>({ channel, next, close }: StreamParts<T>): Stream<T> {
  const stream: Stream<T> = {
    next,
    return() {
      close();
      return Promise.resolve(done());
    },
    [Symbol.asyncIterator]: () => stream,
  };
  channels.set(stream, channel as Channel<unknown>);
  return stream;
}

/** The channel behind `value`, if that is a stream. */
export function channelOf(value: unknown): Channel<unknown> | undefined {
  return channels.get(value as object);
}
