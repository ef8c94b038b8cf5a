/** Tells those who wait for a store to be idle that it may have become so. */
export class Activity {
  #waiting: (() => void)[] | undefined;

  /** Settles when a run next ends, or next begins or ends a wait. */
  nextChange(): Promise<void> {
    return new Promise((resolve) => {
      this.#waiting ??= [];
      this.#waiting.push(resolve);
    });
  }

  noteChange(): void {
    if (this.#waiting === undefined) return;
    for (const wake of this.#waiting) wake();
    this.#waiting = undefined;
  }
}
