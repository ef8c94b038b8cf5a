import { type Bindings, createResolver, GraphError, type Resolver, token } from "@sheaf/sheaf";
import { assertThrows } from "@std/assert";

export const A = token("A").of<unknown>();
export const B = token("B").of<unknown>();
export const C = token("C").of<unknown>();
export const D = token("D").of<unknown>();
export const All = token("All").setOf<unknown>();
export const ByKey = token("ByKey").mapOf<unknown, unknown>();

export const range = (length: number) => Array.from({ length }, (_, i) => i);
export const tokens = (length: number) => range(length).map((i) => token(`T${i}`).of<unknown>());
export const same = <T>(value: T) => value;
export const list = (...values: unknown[]) => values;
export const fresh = () => ({});

export function fail(error: unknown = new Error("Boom")): never {
  throw error;
}

/** A resolver that leaves every check to run time. */
export const resolve = (...bindings: Bindings): Resolver => createResolver(bindings);

export const graphError = (bindings: Bindings, parent?: Resolver) =>
  assertThrows(() => parent ? parent.child(bindings) : createResolver(bindings), GraphError);

/** Each problem as `kind: A B C`. */
export const problems = (bindings: Bindings, parent?: Resolver) =>
  graphError(bindings, parent).problems.map(({ kind, path }) => `${kind}: ${path.join(" ")}`);

/** Makes factories whose results write their names to `log` when disposed. */
export function disposables() {
  const log: string[] = [];
  const make = (name: string) => () => ({ name, [Symbol.dispose]: () => void log.push(name) });
  return { log, make };
}
