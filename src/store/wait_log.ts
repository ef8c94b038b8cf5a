/** What a run waits for. A store is idle while its runs wait for actions, but not for time. */
export type WaitKind = "action" | "time";

/** What is known of one run's waits. `idle` reads it, and so does the closing of a generator. */
export class WaitLog {
  #forActions = 0;
  #forTime = 0;
  #yields = 0;
  #sinceCancellation = 0;
  #wasInterrupted = false;
  #refusals = 0;

  /** How many waits of a kind are pending. */
  pending(kind: WaitKind): number {
    return kind === "action" ? this.#forActions : this.#forTime;
  }

  /** How many waits the run has begun since it was cancelled. */
  get sinceCancellation(): number {
    return this.#sinceCancellation;
  }

  /** Cancellation cut a wait short, so the generator may now be running a `finally` block. */
  get wasInterrupted(): boolean {
    return this.#wasInterrupted;
  }

  /** How many of its waits were refused one after the other, because it had stopped. */
  get refusals(): number {
    return this.#refusals;
  }

  noteRefusals(count: number): void {
    this.#refusals = Math.max(this.#refusals, count);
  }

  noteYield(): void {
    this.#yields++;
  }

  /** Notes a new wait. Returns the function that notes its end; call that once. */
  noteWait(kind: WaitKind, isCancelled: boolean): (isCancelled: boolean) => void {
    const yields = this.#yields;
    if (isCancelled) this.#sinceCancellation++;
    this.#count(kind, 1);
    return (isCancelled) => {
      // A run that has yielded since it began this wait is not awaiting it.
      if (isCancelled && this.#yields === yields) this.#wasInterrupted = true;
      this.#count(kind, -1);
    };
  }

  #count(kind: WaitKind, change: number): void {
    if (kind === "action") this.#forActions += change;
    else this.#forTime += change;
  }
}
