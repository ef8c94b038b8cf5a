import type { NamedNode } from "../plan/node.ts";

/**
 * Something that a request must wait for: an async singleton in flight, or any node that needs one.
 * It first waits for the starts below it, and then does its own work, if it has any.
 */
export class Start {
  readonly node: NamedNode;
  readonly below: readonly Start[];
  /**
   * Rejects as soon as its work or a start below it fails. The reason is in `failure`, not here.
   */
  readonly done: Promise<void>;
  #isWorking = false;
  #wasGivenUp = false;
  #failure: { readonly error: unknown } | undefined;
  #reject: (() => void) | undefined;

  /** With nothing `below`, `work` is called before the constructor returns. */
  constructor(node: NamedNode, below: readonly Start[], work?: () => Promise<void>) {
    this.node = node;
    this.below = below;
    this.done = new Promise((resolve, reject) => {
      this.#reject = reject;
      this.#run(work).then(resolve, reject);
    });
  }

  /** Whether its own work has begun and not yet ended, even if it was given up on. */
  get isWorking(): boolean {
    return this.#isWorking;
  }

  get wasGivenUp(): boolean {
    return this.#wasGivenUp;
  }

  /** What its own work threw, or why it was given up on. */
  get failure(): { readonly error: unknown } | undefined {
    return this.#failure;
  }

  /** Fails it now. Work that has not begun never will. */
  giveUp(error: unknown): void {
    this.#wasGivenUp = true;
    this.#failure ??= { error };
    this.#reject?.();
  }

  async #run(work: (() => Promise<void>) | undefined): Promise<void> {
    if (this.below.length > 0) await Promise.all(this.below.map(({ done }) => done));
    if (!work || this.#wasGivenUp) return;
    this.#isWorking = true;
    try {
      await work();
    } catch (error) {
      this.#failure ??= { error };
      throw error;
    } finally {
      this.#isWorking = false;
    }
  }
}
