import { done, type Step } from "./channel.ts";

/** What `actions` gives. */
export type Stream<T> = AsyncIterableIterator<T, undefined>;

interface StreamParts<T> {
  readonly next: () => Promise<Step<T>>;
  /** Called when the reader leaves its loop. */
  readonly close: () => void;
}

export function createStream<T>({ next, close }: StreamParts<T>): Stream<T> {
  const stream: Stream<T> = {
    next,
    return() {
      close();
      return Promise.resolve(done());
    },
    [Symbol.asyncIterator]: () => stream,
  };
  return stream;
}
