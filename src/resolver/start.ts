import type { Node } from "../plan/node.ts";

/**
 * Something that a request must wait for: an async singleton in flight, or any node that needs one.
 * It first waits for the starts below it, and then does its own work, if it has any.
 */
export class Start {
  readonly node: Node;
  readonly below: readonly Start[];
  /** Settles, and never rejects, once it has succeeded or failed. */
  readonly settled: Promise<void>;
  #hasFailed = false;
  #error: unknown;

  /** With nothing `below`, `work` is called before the constructor returns. */
  constructor(node: Node, below: readonly Start[], work?: () => Promise<void>) {
    this.node = node;
    this.below = below;
    this.settled = this.#run(work);
  }

  /** Whether its own work has failed, or a start below it. */
  get hasFailed(): boolean {
    return this.#hasFailed;
  }

  /** What its own work threw, if anything. */
  get error(): unknown {
    return this.#error;
  }

  async #run(work: (() => Promise<void>) | undefined): Promise<void> {
    if (this.below.length > 0) await Promise.all(this.below.map(({ settled }) => settled));
    this.#hasFailed = this.below.some((start) => start.#hasFailed);
    if (this.#hasFailed || !work) return;
    try {
      await work();
    } catch (error) {
      this.#hasFailed = true;
      this.#error = error;
    }
  }
}
