// Shapes of application whose cost could be a product of two sizes. Each is measured at a usual size
// and at ten times that, so linear growth reads as about 10 and quadratic growth as about 100.

import {
  asyncSingleton,
  atStart,
  type Bindings,
  createResolver,
  decorate,
  GraphError,
  override,
  type Resolver,
  scope,
  singleton,
  type Token,
  token,
  value,
} from "../mod.ts";
import { heapSize } from "./heap.ts";
import { printTable, round } from "./report.ts";
import { Link, range } from "./resolver/work.ts";

const tokens = (count: number) => range(count).map((i) => token(`T${i}`).of<unknown>());
const link = (next?: unknown) => new Link(next);
const create = (bindings: Bindings): Resolver => createResolver(bindings);

/** Singletons that each need an earlier one. */
const services = (T: Token<unknown>[]) =>
  T.map((own, i) => singleton(own, i ? [T[i >> 1]] : [], link));

const opener = (bindings: Bindings) =>
  singleton(token("Open").of<unknown>(), [scope([], bindings)], link);

/** A scope for each of `own`, which binds that token from one of the application's `T`. */
const scopes = (own: Token<unknown>[], T: Token<unknown>[]) =>
  own.map((each, i) => opener([singleton(each, [T[i]], link)]));

/** Sets up a shape at `scale` times its usual size, and returns the operation to time. */
type Shape = (scale: number) => () => unknown;

/** 3,000 bindings and 400 scopes, with what `more` adds for their tokens. */
function withScopes(more: (T: Token<unknown>[], inScopes: Token<unknown>[]) => Bindings): Shape {
  return (scale) => {
    const [T, inScopes] = [tokens(3000 * scale), tokens(400 * scale)];
    const bindings = [services(T), scopes(inScopes, T), more(T, inScopes)];
    return () => create(bindings);
  };
}

const nestedUnusedOverrides: Shape = (scale) => {
  const bindings = tokens(14 * scale)
    .reduce<Bindings>((inner, own) => [value(override(own), 0), opener(inner)], []);
  return () => {
    try {
      create(bindings);
    } catch (error) {
      if (error instanceof GraphError && error.problems.length === 14 * scale) return;
      throw error;
    }
    throw new Error("The unused overrides were not reported");
  };
};

/**
 * 400 stages of an async step with a drain. Each step needs the step before it, in chains of
 * `chainLength`, and every fourth stage has a plain step as well.
 */
function stages(chainLength: number): Shape {
  return (scale) => {
    const T = tokens(400 * scale);
    let drained = 0;
    const drain = () => drained++;
    const bindings = T.map((own, order) => [
      asyncSingleton([own, atStart({ order })], order % chainLength ? [T[order - 1]] : [], link, {
        drain,
      }),
      order % 4 === 0 && singleton(atStart({ order }), [own], link),
    ]);
    return async () => {
      drained = 0;
      const app = create(bindings);
      await app.start();
      await app.dispose();
      if (drained !== T.length) throw new Error(`${drained} of ${T.length} steps were drained`);
    };
  };
}

const SHAPES: Record<string, Shape> = {
  "create 3,000 bindings and 400 scopes": withScopes(() => []),
  "the same with one override": withScopes(([first]) => [value(override(first), 0)]),
  "the same with an override for each scope": withScopes((_, inScopes) =>
    inScopes.map((each) => value(override(each), 0))
  ),
  "the same with 400 decorators": withScopes((T, { length }) =>
    T.slice(0, length).map((each) => decorate(each, [], link))
  ),
  "report an unused override in each of 14 nested scopes": nestedUnusedOverrides,
  "start and drain 400 independent stages": stages(1),
  "start and drain 400 stages, in chains of 400": stages(400),
};

/**
 * The milliseconds of one operation, from the best of as many rounds as fit in a second, and of
 * three at least. A round at the usual size does ten operations and keeps their results, so that
 * both sizes give the garbage collector the same work.
 */
async function bestTime(shape: Shape, scale: 1 | 10): Promise<number> {
  const operations = range(10 / scale).map(() => shape(scale));
  const times: number[] = [];
  const end = performance.now() + 1000;
  while (times.length < 3 || performance.now() < end) {
    const start = performance.now();
    const results = [];
    for (const operation of operations) results.push(await operation());
    times.push((performance.now() - start) / results.length);
  }
  return Math.min(...times);
}

/** The bytes of a child that has been asked for two tokens, as far apart as a power of two can be. */
async function childWeight(size: number): Promise<number> {
  const T = tokens(size);
  const app = create(services(T));
  const asked = [T[0], T[2 ** Math.floor(Math.log2(size - 1))]];
  const createChild = () => {
    const child = app.child([]);
    // A cache may grow each time that two tokens collide in it.
    for (const _ of range(20)) for (const each of asked) child.get(each);
    return child;
  };
  createChild();
  const before = await heapSize();
  const children = range(1000).map(createChild);
  return (await heapSize() - before) / children.length;
}

function row(shape: string, usual: number, tenfold: number, unit: string) {
  return {
    shape,
    "usual size": `${round(usual)} ${unit}`,
    "ten times": `${round(tenfold)} ${unit}`,
    growth: `${(tenfold / usual).toFixed(1)}×`,
  };
}

export async function printShapes(): Promise<void> {
  const rows = [];
  for (const [name, shape] of Object.entries(SHAPES)) {
    rows.push(row(name, await bestTime(shape, 1), await bestTime(shape, 10), "ms"));
  }
  const weights = [await childWeight(500), await childWeight(5000)];
  rows.push(row("a child's weight under 500 bindings", weights[0], weights[1], "B"));
  printTable(rows);
}
