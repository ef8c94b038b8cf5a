import type { EventsSource } from "@sheaf/sheaf";
import type { Feed, Item, Model } from "./cancellation_model.ts";

/** Hands what a feed was sent to `events`, in the feed's way, and counts its releases. */
export class Source {
  #releases = 0;
  #subscribed = false;
  /** A stream or iterable has told its reader of its end or failure. */
  #finished = false;
  /** Its reader has had time to hear that, so it must not be released any more. */
  #spent = false;
  #handedOver = 0;
  #wake = () => {};

  constructor(readonly model: Model, readonly feed: Feed) {}

  emit() {
    if (this.feed.ending) return;
    this.feed.sent.push({ type: "event", at: this.model.now });
    this.#wake();
  }

  end(error?: Error) {
    if (this.feed.ending) return;
    this.feed.ending = { at: this.model.now, error };
    this.#wake();
  }

  create(): EventsSource<Item> {
    if (this.feed.kind === "callback") return this.#callback();
    return this.feed.kind === "stream" ? this.#stream() : this.#iterable();
  }

  /** No microtask is left, so every release that is due has happened. */
  settled() {
    const { model, feed } = this;
    if (this.#finished) {
      if (!this.#spent && this.#releases === 0) model.count(`${feed.kind} ended by itself`);
      this.#spent = true;
    } else if (this.#subscribed) {
      const due = !feed.open || (feed.kind === "callback" && feed.ending !== undefined);
      const fault = `${feed.kind} was ${due ? "not released" : "released early"}`;
      model.expect(this.#releases > 0 === due, fault);
    }
  }

  #release() {
    const { model, feed } = this;
    this.#releases++;
    model.expect(this.#releases === 1, `${feed.kind} was released twice`);
    // Its reader may have left just before hearing of the end.
    const needless = this.#spent || (this.#finished && feed.open);
    model.expect(!needless, `${feed.kind} was released after its own end`);
    if (feed.owner.cancelled) model.count(`${feed.kind} was released by cancellation`);
    else if (feed.owner.ended) model.count(`${feed.kind} was released by its run's end`);
    else model.count(`${feed.kind} was released during its run`);
  }

  async #next(): Promise<IteratorResult<Item, undefined>> {
    const { feed } = this;
    while (this.#handedOver === feed.sent.length && !feed.ending) {
      await new Promise<void>((resolve) => this.#wake = resolve);
    }
    const value = feed.sent.at(this.#handedOver);
    if (value) {
      this.#handedOver++;
      return { value };
    }
    this.#finished = true;
    if (feed.ending?.error) throw feed.ending.error;
    return { done: true, value: undefined };
  }

  #callback(): EventsSource<Item> {
    const { sent } = this.feed;
    return (emit, end) => {
      this.#subscribed = true;
      // It goes on calling after its release, as a careless source would.
      this.#wake = () => {
        const { ending } = this.feed;
        if (!ending) emit(sent[sent.length - 1]);
        else if (ending.error) end(ending.error);
        else end();
      };
      return () => this.#release();
    };
  }

  #stream(): EventsSource<Item> {
    this.#subscribed = true;
    return new ReadableStream<Item>({
      pull: async (controller) => {
        const result = await this.#next();
        if (this.#releases > 0) return;
        if (result.done) controller.close();
        else controller.enqueue(result.value);
      },
      cancel: () => this.#release(),
    }, { highWaterMark: 0 });
  }

  #iterable(): EventsSource<Item> {
    this.#subscribed = true;
    const iterator: AsyncIterator<Item> = {
      next: () => this.#next(),
      return: () => {
        this.#release();
        return Promise.resolve({ done: true, value: undefined });
      },
    };
    return { [Symbol.asyncIterator]: () => iterator };
  }
}
