// The work that every resolver does. A library's file exports a function for each scenario, which
// sets it up and returns the operation to time.

export const range = (length) => Array.from({ length }, (_, i) => i);

export class Service {
  constructor(id) {
    this.id = id;
  }
}

export class Link {
  constructor(next) {
    this.next = next;
  }
}

export class Two {
  constructor(a, b) {
    this.a = a;
    this.b = b;
  }
}

export class Four {
  constructor(a, b, c, d) {
    this.a = a;
    this.b = b;
    this.c = c;
    this.d = d;
  }
}

export class Ten {
  constructor(a, b, c, d, e, f, g, h, i, j) {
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
export const keys = (prefix, length) =>
  Object.keys(Object.fromEntries(range(length).map((i) => [prefix + i, i])));

/** Of the 30 singletons, the first 10 need nothing, and each later one needs two earlier ones. */
export const needsOf = (i) => i < 10 ? [] : [i - 10, i - 9];

const ids = (holder) => Object.values(holder).map(({ id }) => id).join();
const depth = (link) => link ? 1 + depth(link.next) : 0;
const holds = (count) => (a, b) => a !== b && a.a === b.a && ids(a) === range(count).join();

/** `check` is given the results of operations 0 and 1. */
export const scenarios = {
  get: {
    title: "get of built singletons, over 16",
    target: 1,
    check: (a, b) => a.id === 0 && b.id === 1,
  },
  provider: {
    title: "call of an injected provider",
    target: 1,
    check: (a, b) => a === b && a.id === 0,
  },
  two: { title: "transient with 2 singletons", target: 1.5, check: holds(2) },
  four: { title: "transient with 4 singletons", target: 1.5, check: holds(4) },
  ten: { title: "transient with 10 singletons", target: 1.5, check: holds(10) },
  chain: {
    title: "chain of 10 transients",
    target: 1.5,
    check: (a, b) => a.next !== b.next && depth(a) === 10,
  },
  set: {
    title: "set of 20 transients",
    target: 1.3,
    check: (a, b) => a instanceof Set && ids([...a]) === range(20).join() && !b.has([...a][0]),
  },
  scope: {
    title: "open a scope, get, dispose",
    target: 5,
    async: true,
    check: (a, b) => a.next.id === 0 && b.next.id === 1,
  },
  create: {
    title: "declare 30, create, get one",
    target: 0.5,
    check: (a, b) => a !== b && a.a.a.id === 9 && a.a.b === a.b.a,
  },
};
