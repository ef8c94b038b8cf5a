// The work that every resolver does. A library's file exports a function for each scenario, which
// sets it up and returns the operation to time.

import type { Operation, Scenarios } from "../scenario.ts";

export const range = (length: number) => Array.from({ length }, (_, i) => i);

// Fields are only declared, since a real field is defined before it is set, which adds to each `new`.
export class Service {
  declare readonly id: number;

  constructor(id: number) {
    this.id = id;
  }
}

export class Link<T = unknown> {
  declare readonly next: T;

  constructor(next?: T) {
    this.next = next as T;
  }
}

export class Two<T = unknown> {
  declare readonly a: T;
  declare readonly b: T;

  constructor(a: T, b: T) {
    this.a = a;
    this.b = b;
  }
}

export class Four {
  declare readonly a: Service;
  declare readonly b: Service;
  declare readonly c: Service;
  declare readonly d: Service;

  constructor(a: Service, b: Service, c: Service, d: Service) {
    this.a = a;
    this.b = b;
    this.c = c;
    this.d = d;
  }
}

export class Ten {
  declare readonly a: Service;
  declare readonly b: Service;
  declare readonly c: Service;
  declare readonly d: Service;
  declare readonly e: Service;
  declare readonly f: Service;
  declare readonly g: Service;
  declare readonly h: Service;
  declare readonly i: Service;
  declare readonly j: Service;

  constructor(
    a: Service,
    b: Service,
    c: Service,
    d: Service,
    e: Service,
    f: Service,
    g: Service,
    h: Service,
    i: Service,
    j: Service,
  ) {
    this.a = a;
    this.b = b;
    this.c = c;
    this.d = d;
    this.e = e;
    this.f = f;
    this.g = g;
    this.h = h;
    this.i = i;
    this.j = j;
  }
}

/** Keys for libraries that go by name. Reading them off an object interns them, as literals are. */
export const keys = (prefix: string, length: number) =>
  Object.keys(Object.fromEntries(range(length).map((i) => [prefix + i, i])));

/** Of the 30 singletons, the first 10 need nothing, and each later one needs two earlier ones. */
export const needsOf = (i: number): number[] => i < 10 ? [] : [i - 10, i - 9];

/** One module of an application that has 300 singletons in 40 modules. */
interface Module {
  /** The positions of the earlier modules that this module depends on. */
  readonly lists: readonly number[];
  /** Each singleton's number, and the numbers of the singletons that it needs: none or two. */
  readonly singletons: readonly { readonly id: number; readonly needs: readonly number[] }[];
}

const firstIdIn = (module: number) => Math.floor(module * 300 / 40);

/** A module depends on up to three others: a recent one, an older one, and the first. */
function moduleAt(position: number): Module {
  const lists = position ? [...new Set([Math.max(position - 5, 0), position >> 1, 0])] : [];
  const singletons = range(firstIdIn(position + 1) - firstIdIn(position)).map((i) => ({
    id: firstIdIn(position) + i,
    needs: position ? [firstIdIn(position >> 1) + i % 7, i % 7] : [],
  }));
  return { lists, singletons };
}

export const describeModules = (): Module[] => range(40).map(moduleAt);

interface Library {
  /**
   * No peer has modules that list each other, so a peer ignores `isWrapped` and `lists`, and loads
   * each module once, in order.
   */
  modules(isWrapped: boolean): Operation<unknown>;
}

type Holder = Two<Service> | Four | Ten;
type Chain = Link<Chain | undefined>;
/** What the last of the 30 singletons holds. */
type Top = Two<Two<Service>>;

const ids = (holder: Holder | Service[]) => Object.values(holder).map(({ id }) => id).join();
const depth = (link: Chain | undefined): number => link ? 1 + depth(link.next) : 0;
const holds = (count: number) => (a: Holder, b: Holder) =>
  a !== b && a.a === b.a && ids(a) === range(count).join();

/** Whether the last of the 30 singletons has what it needs, and its two halves share one. */
export function isWired(last: unknown): boolean {
  const { a, b } = last as Top;
  return a.a.id === 9 && a.b === b.a;
}

/** The last of the 300 singletons is six steps away from the first module. */
const stepsToService = (each: unknown): number =>
  each instanceof Two && each.b instanceof Service ? 1 + stepsToService(each.a) : 0;
const areApplications = (a: unknown, b: unknown) => a !== b && stepsToService(a) === 6;

export const scenarios: Scenarios<Library> = {
  get: {
    title: "get of built singletons, over 16",
    check: (a: Service, b: Service) => a.id === 0 && b.id === 1,
  },
  provider: {
    title: "call of an injected provider",
    check: (a: Service, b: Service) => a === b && a.id === 0,
  },
  two: { title: "transient with 2 singletons", check: holds(2) },
  four: { title: "transient with 4 singletons", check: holds(4) },
  ten: { title: "transient with 10 singletons", check: holds(10) },
  chain: {
    title: "chain of 10 transients",
    check: (a: Chain, b: Chain) => a.next !== b.next && depth(a) === 10,
  },
  set: {
    title: "set of 20 transients",
    check: (a: Set<Service>, b: Set<Service>) =>
      a instanceof Set && ids([...a]) === range(20).join() && !b.has([...a][0]),
  },
  scope: {
    title: "open a scope, get, dispose",
    async: true,
    check: (a: Link<Service>, b: Link<Service>) => a.next.id === 0 && b.next.id === 1,
  },
  create: {
    title: "declare 30, create, get one",
    check: (a, b) => a !== b && isWired(a),
  },
  listedModules: {
    title: "300 in 40 modules, as a plain list",
    batch: 4,
    setUp: ({ modules }) => modules(false),
    check: areApplications,
  },
  wrappedModules: {
    title: "300 in 40 modules, inside one module",
    batch: 4,
    setUp: ({ modules }) => modules(true),
    check: areApplications,
  },
};
