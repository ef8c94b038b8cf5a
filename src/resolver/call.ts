// Calls factories. Short lists of arguments are spelled out, which spares an array for each call.

import type { Node } from "../plan/node.ts";
import type { Factory } from "../wiring/binding.ts";
import type { Frame } from "./frame.ts";

/** Gives a node's value, as a frame sees it. */
export type Maker = (frame: Frame) => unknown;

/** Makes the function that calls a binding's factory with its dependencies. */
export function caller({ recipe, deps }: Node): Maker {
  const factory = recipe!.source as Factory;
  const a = deps[0]!, b = deps[1]!, c = deps[2]!;
  switch (deps.length) {
    case 0:
      return () => factory();
    case 1:
      return (frame) => factory(frame.read(a));
    case 2:
      return (frame) => factory(frame.read(a), frame.read(b));
    case 3:
      return (frame) => factory(frame.read(a), frame.read(b), frame.read(c));
  }
  return (frame) => {
    const args = new Array(deps.length);
    for (let i = 0; i < args.length; i++) args[i] = frame.read(deps[i]!);
    return factory(...args);
  };
}

/** Binds a transient's factory to its dependencies, if all have values that no longer change. */
export function bind({ kind, recipe, deps }: Node): (() => unknown) | undefined {
  if (kind !== "transient" || deps.some(({ value }) => value === undefined)) return;
  const factory = recipe!.source as Factory;
  const args = deps.map(({ value }) => value);
  const [a, b, c, d] = args;
  return [
    factory,
    () => factory(a),
    () => factory(a, b),
    () => factory(a, b, c),
    () => factory(a, b, c, d),
  ][args.length] ?? (() => factory(...args));
}
