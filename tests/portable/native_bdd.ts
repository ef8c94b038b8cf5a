// The names of `@std/testing/bdd` over `Deno.test`, whose sanitizers do not reach `node:test`.

const suites: string[] = [];

export function describe(name: string, fn: () => void): void {
  suites.push(name);
  fn();
  suites.pop();
}

export function it(name: string, fn: () => void | Promise<void>): void {
  Deno.test([...suites, name].join(" "), () => fn());
}
