// The names of `@std/assert` that this project uses, over `node:assert`.

import { AssertionError, deepStrictEqual, ok, strictEqual } from "node:assert";

type ErrorClass<E extends Error = Error> = abstract new (...args: never[]) => E;

export function assert(expr: unknown, msg?: string): asserts expr {
  ok(expr, msg ?? "Expected a truthy value");
}

export function assertEquals<T>(actual: T, expected: T, msg?: string): void {
  if (msg === undefined) deepStrictEqual(actual, expected);
  else deepStrictEqual(actual, expected, msg);
}

export function assertStrictEquals<T>(actual: unknown, expected: T): asserts actual is T {
  strictEqual(actual, expected);
}

export function assertStringIncludes(actual: string, expected: string): void {
  assert(actual.includes(expected), `Expected ${JSON.stringify(expected)} in: ${actual}`);
}

export function assertInstanceOf<T>(
  actual: unknown,
  expectedType: abstract new (...args: never[]) => T,
): asserts actual is T {
  assert(actual instanceof expectedType, `Expected a ${expectedType.name}, but got: ${actual}`);
}

function checked(error: unknown, Class?: ErrorClass, text?: string): unknown {
  if (Class) assertInstanceOf(error, Class);
  if (text) assertStringIncludes((error as Error).message, text);
  return error;
}

export function assertThrows(fn: () => unknown): unknown;
export function assertThrows<E extends Error>(
  fn: () => unknown,
  Class: ErrorClass<E>,
  text?: string,
): E;
export function assertThrows(fn: () => unknown, Class?: ErrorClass, text?: string): unknown {
  try {
    fn();
  } catch (error) {
    return checked(error, Class, text);
  }
  throw new AssertionError({ message: "Expected the function to throw" });
}

export function assertRejects(fn: () => PromiseLike<unknown>): Promise<unknown>;
export function assertRejects<E extends Error>(
  fn: () => PromiseLike<unknown>,
  Class: ErrorClass<E>,
  text?: string,
): Promise<E>;
export async function assertRejects(
  fn: () => PromiseLike<unknown>,
  Class?: ErrorClass,
  text?: string,
): Promise<unknown> {
  return await fn().then(
    () => Promise.reject(new AssertionError({ message: "Expected the promise to reject" })),
    (error) => checked(error, Class, text),
  );
}
