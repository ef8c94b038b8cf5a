// What `measure.ts` and `speed.ts` expect of a `work.ts`, and of each library's file beside it.

/** The `i`th operation of a batch. It returns its result. */
export type Operation<T> = (i: number) => T;

/** An operation that is awaited, and so hands its result to `keep`. */
export type AsyncOperation<T> = (i: number, keep: (result: T) => void) => unknown;

export interface Scenario<Library = unknown> {
  readonly title: string;
  /** Whether its operation is an `AsyncOperation`. */
  readonly async?: boolean;
  /** Whether it times effects. A library that has none runs it, but is not timed. */
  readonly effects?: boolean;
  /** How many operations are timed together. By default, 256. */
  readonly batch?: number;
  /** Without this, the library's function that has the scenario's name sets it up. */
  setUp?(library: Library): Operation<unknown> | AsyncOperation<unknown>;
  /** Is given the results of operations 0 and 1. */
  check(a: unknown, b: unknown): boolean;
}

export type Scenarios<Library = unknown> = Readonly<Record<string, Scenario<Library>>>;

/** Nanoseconds per operation, by scenario. */
export type Times = Partial<Record<string, number>>;
