import type { Kind } from "./cancellation_programs.ts";

/** An action or an event, with the moment at which it arrived. */
export interface Item {
  type: string;
  at: number;
}

/** What the manual says of a run. The model decides when it is cancelled, and asks no store. */
export class Run {
  readonly children: Run[] = [];
  cancelledAt = Infinity;
  /** Whether its own code is under way. */
  running = false;

  constructor(parent?: Run) {
    if (!parent) return;
    parent.children.push(this);
    this.cancelledAt = parent.cancelledAt;
  }

  get cancelled() {
    return this.cancelledAt < Infinity;
  }

  /** A run ends after its children. */
  get ended(): boolean {
    return !this.running && this.children.every((child) => child.ended);
  }

  cancel(now: number) {
    this.cancelledAt = Math.min(this.cancelledAt, now);
    for (const child of this.children) child.cancel(now);
  }
}

/** A policy listens until it is cancelled. */
export class PolicyRun extends Run {
  override get ended() {
    return this.cancelled && super.ended;
  }
}

/** What went into a stream or towards a `take`, and what came out. */
export class Feed {
  readonly sent: Item[] = [];
  readonly seen = new Set<Item>();
  /** Its loop was left, or its one `take` has settled. */
  left = false;
  /** The source was told to end, after what it has sent. */
  ending?: { at: number; error?: Error };

  constructor(readonly owner: Run, readonly kind: Kind | "trigger", readonly topic?: string) {}

  get open() {
    return !this.left && !this.owner.cancelled && !this.owner.ended;
  }

  /** A source that is read on demand hands over a value some microtasks after it was sent. */
  get lags() {
    return this.kind === "stream" || this.kind === "iterable";
  }
}

export interface Wait {
  name: string;
  run: Run;
  feed: Feed | undefined;
  began: number;
  /** The millisecond at which its timer fires. */
  deadline: number | undefined;
}

/**
 * Judges each wait by the order of moments. A dispatch is one moment, so an action that both
 * answers a wait and cancels its run may count as either.
 */
export class Model {
  now = 0;
  /** The moment of each millisecond so far. */
  readonly clock: number[] = [];
  readonly feeds: Feed[] = [];
  readonly waits = new Set<Wait>();
  /** Collected, not thrown, since the store or the program would catch them. */
  readonly faults: string[] = [];
  #inMoment = false;

  constructor(readonly count: (label: string) => void) {}

  expect(holds: boolean, fault: string) {
    if (!holds) this.faults.push(fault);
  }

  moment<T>(happen: () => T): T {
    if (this.#inMoment) return happen();
    this.#inMoment = true;
    this.now++;
    const result = happen();
    this.now++;
    this.#inMoment = false;
    return result;
  }

  feed(owner: Run, kind: Feed["kind"], topic?: string) {
    const feed = new Feed(owner, kind, topic);
    this.feeds.push(feed);
    return feed;
  }

  begin(name: string, run: Run, feed?: Feed, ms?: number): Wait {
    const deadline = ms === undefined ? undefined : this.clock.length + Math.max(ms, 1);
    const wait = { name, run, feed, began: this.now, deadline };
    this.waits.add(wait);
    return wait;
  }

  gave(wait: Wait, feed: Feed, item: Item) {
    this.#continued(wait, item.at, "gave a value");
    this.expect(feed.sent.includes(item), `${wait.name} gave what was not sent to it`);
    this.expect(!feed.seen.has(item), `${wait.name} gave a value twice`);
    feed.seen.add(item);
    this.expect(feed.sent.indexOf(item) < this.#claimed(feed), `${wait.name} skipped a value`);
    if (feed.owner !== wait.run) this.count("a fork took from its parent's stream");
  }

  timedOut(wait: Wait) {
    const due = this.#due(wait);
    this.#continued(wait, due, "timed out");
    this.expect(due < Infinity, `${wait.name} timed out early`);
    const { feed } = wait;
    if (!feed?.open || feed.lags) return;
    const inTime = feed.sent.filter(({ at }) => at < due).length;
    this.expect(inTime <= this.#claimed(feed), `${wait.name} timed out though a value had come`);
  }

  /** A loop found that its stream had ended. */
  ended(wait: Wait, feed: Feed) {
    if (feed.kind === "actions" && wait.run.cancelled) {
      this.waits.delete(wait);
      this.count(`${wait.name} was ended by cancellation`);
    } else if (feed.left) {
      this.waits.delete(wait);
    } else {
      this.#continued(wait, feed.ending?.at ?? Infinity, "ended");
      this.expect(this.#drained(feed), `${wait.name} ended before its source`);
    }
  }

  rejected(wait: Wait, error: unknown) {
    this.waits.delete(wait);
    const { name, run, feed } = wait;
    if (run.cancelled && (error as Error).name === "AbortError") {
      this.expect(name !== "loop over actions", `${name} threw`);
      this.count(`${name} ${wait.began > run.cancelledAt ? "began too late" : "was cut short"}`);
    } else {
      const closed = feed !== undefined && (!feed.open || this.#drained(feed));
      this.expect(closed && wait.began <= run.cancelledAt, `${name} rejected with ${error}`);
      if (error === feed?.ending?.error) this.count(`${name} threw its source's failure`);
    }
  }

  /** No microtask is left, so whatever still waits must have good reason to. */
  settled(timers: number) {
    // A wait that begins after the cancellation may take a turn to reject.
    const waits = [...this.waits].filter(({ began, run }) => began < run.cancelledAt);
    for (const wait of waits) {
      const { name, run, feed } = wait;
      this.expect(!run.cancelled, `${name} outlived its run`);
      this.expect(this.#due(wait) === Infinity, `${name} outlived its deadline`);
      if (!feed?.open) continue;
      this.expect(feed.seen.size === feed.sent.length, `${name} missed a value`);
      this.expect(!feed.ending, `${name} missed the end`);
    }
    const timed = waits.filter(({ deadline }) => deadline !== undefined).length;
    this.expect(timers === timed, `${timers} timers are set for ${timed} waits`);
  }

  /** The line after a wait is running, and the wait's answer came at `answeredAt`. */
  #continued(wait: Wait, answeredAt: number, outcome: string) {
    const { name, run, began } = wait;
    this.waits.delete(wait);
    const inTime = Math.max(began, answeredAt) <= run.cancelledAt;
    this.expect(inTime, `${name} ${outcome} after its run was cancelled`);
    this.count(`${name} ${outcome}`);
    if (run.cancelled) this.count("a wait was answered just before the cancellation");
  }

  #due({ deadline }: Wait) {
    return deadline === undefined ? Infinity : this.clock[deadline - 1] ?? Infinity;
  }

  /** How many values have been seen, or may be on their way to another reader. */
  #claimed(feed: Feed) {
    return feed.seen.size + [...this.waits].filter((wait) => wait.feed === feed).length;
  }

  #drained(feed: Feed) {
    return feed.ending !== undefined && this.#claimed(feed) >= feed.sent.length;
  }
}
