// What a policy may do, as a machine that is told each event and throws at the first wrong one.

import { assert, assertEquals } from "@std/assert";

interface Job {
  readonly id: number;
  readonly key: number;
  /** A run is `ending` from its `finally` until the store has settled: it may still hold its place. */
  phase: "ignored" | "due" | "queued" | "running" | "cancelled" | "ending" | "over";
  answered: boolean;
}

export class PolicyModel {
  readonly jobs: Job[] = [];
  #stopped = false;

  constructor(readonly kind: string, readonly room: number) {}

  #inPhase(phase: Job["phase"], key?: number) {
    return this.jobs.filter((job) => job.phase === phase && (key ?? job.key) === job.key);
  }

  #job(id: number) {
    return this.jobs.find((job) => job.id === id)!;
  }

  /** The reducer saw a triggering action. */
  triggered(id: number, key: number) {
    if (this.#stopped) return;
    if (this.kind === "latest") this.cancel(key);
    const count = (phase: Job["phase"]) => this.#inPhase(phase, key).length;
    const isFree = count("running") + count("ending") + count("queued") < this.room;
    const otherwise = this.kind === "leading" ? "ignored" : "queued";
    this.jobs.push({ id, key, phase: isFree ? "due" : otherwise, answered: false });
  }

  /** The action has been delivered. */
  delivered() {
    assertEquals(this.#inPhase("due"), [], "A handler did not start inside its dispatch");
  }

  started(id: number) {
    const job = this.#job(id);
    assert(this.#inPhase("running", job.key).length < this.room, "Too many runs");
    if (job.phase === "ignored") assert(this.#inPhase("ending", job.key).length, "Not ignored");
    else if (job.phase !== "due") assertEquals(job, this.#inPhase("queued", job.key)[0]);
    job.phase = "running";
  }

  /** The reducer saw what a run yielded. */
  answered(id: number) {
    const job = this.#job(id);
    assert(!job.answered && ["running", "ending"].includes(job.phase), `${job.phase} answered`);
    job.answered = true;
  }

  /** A run's `finally` ran. */
  ended(id: number, threw: boolean) {
    const job = this.#job(id);
    assert(["running", "cancelled"].includes(job.phase), `${job.phase} ended`);
    assert(job.phase === "cancelled" || threw || job.answered, "An answer was lost");
    job.phase = job.phase === "running" ? "ending" : "over";
  }

  cancel(key?: number) {
    for (const job of this.#inPhase("running", key)) job.phase = "cancelled";
    for (const job of [...this.#inPhase("queued", key), ...this.#inPhase("ending", key)]) {
      job.phase = "over";
    }
  }

  stop() {
    this.#stopped = true;
    this.cancel();
  }

  /** Every microtask has run. */
  settled() {
    for (const job of this.#inPhase("ending")) job.phase = "over";
    for (const { key } of this.#inPhase("queued")) {
      assertEquals(this.#inPhase("running", key).length, this.room, "A queue stands still");
    }
  }
}
