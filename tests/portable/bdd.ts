// The names of `@std/testing/bdd` that this project uses, over `node:test`.

import * as node from "node:test";

export function describe(name: string, fn: () => void): void {
  node.describe(name, fn);
}

export function it(name: string, fn: () => void | Promise<void>): void {
  // Bun's default of 5 s is too short for the tests that start other programs.
  node.it(name, { timeout: 300_000 }, () => fn());
}
