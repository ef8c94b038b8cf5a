// deno-lint-ignore-file no-explicit-any
import { GraphError, type Resolver, without } from "@sheaf/sheaf";
import { assert, assertEquals, assertThrows } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import fc from "fast-check";
import { resolve } from "../support/graph.ts";
import { isDefaultSeed, seedOr } from "../support/seed.ts";
import {
  factories,
  type Kit,
  labelOf,
  PLAIN,
  toBindings,
  toDependency,
  toInputs,
  TOKENS,
} from "./graph_bindings.ts";
import { type Fault, faultsOf, faultsOfNeed, isConflict, mend } from "./graph_faults.ts";
import { AT_START, inputsOf, type Level, type Need, type Spec } from "./graph_model.ts";
import { Interpreter, Opener, Signal } from "./interpreter.ts";
import { contested, need, scope, specs } from "./layered_graphs.ts";
import { levelOf, reachInto } from "./override_model.ts";

/** A resolver and its model. */
type Pair = { resolver: Resolver; level: Level };

/** Does everything twice, with the resolver and with the interpreter, and compares the two. */
class Comparison {
  readonly pairs: Pair[] = [];
  readonly #real: Kit & { log: number[] } = factories();
  readonly #naive = factories();
  readonly #model = new Interpreter(this.#naive.run);
  readonly #signals = new Map<AbortSignal, Level>();
  readonly #injected = new Set<Level>();
  readonly #disposed = new Set<Level>();
  readonly met = this.#model.met;
  #source?: Level;
  /** Each is imported once at most, because a repeated import is the same binding. */
  #importable = new Set<string>();
  #ids = 0;

  get runs() {
    return this.#real.log.length;
  }

  /** A copy of generated data, with numbered bindings and only the imports that can be had. */
  #prepare<T>(data: T): T {
    if (typeof data !== "object" || !data) return data;
    const canBeHad = (each: any) =>
      each.kind !== "import" || this.#importable.delete(each.places[0].token);
    if (Array.isArray(data)) return data.filter(canBeHad).map((each) => this.#prepare(each)) as T;
    const copy = Object.fromEntries(Object.entries(data).map(([k, v]) => [k, this.#prepare(v)]));
    if ("id" in copy) copy.id = this.#ids++;
    if (copy.kind === "import") copy.source = this.#source;
    return copy as T;
  }

  /** Most random graphs are unsound. Each loses a binding at a time until `attempt` succeeds. */
  #mend<T>(find: () => Fault[], attempt: () => T, parent?: Level): T {
    for (let faults = find(); faults.length; faults = find()) {
      let found = assertThrows(attempt, GraphError).problems.map(labelOf);
      let expected = faults.map(({ label }) => label);
      if (expected.some(isConflict)) {
        // While it is open who holds a place, so is what else is wrong.
        expected = [...new Set(expected.filter(isConflict))];
        found = [...new Set(found.filter((label) => expected.includes(label)))];
      }
      assertEquals(found.sort(), expected.sort());
      for (const { label, culprit, level } of faults) {
        const [kind] = label.split(" ");
        if (culprit.kind === "decorate") this.met.add(`${kind} of a decorator`);
        const depth = level.lineage.length - (parent?.lineage.length ?? 0) - 1;
        if (depth > 0) this.met.add(`${kind} in a scope`);
        if (depth > 1) this.met.add("fault in a nested scope");
      }
      mend(faults[0]);
    }
    return attempt();
  }

  /** Makes the resolver that imports defer to. */
  addSource(specs: Spec[]) {
    this.addRoot(specs);
    const { resolver, level } = this.pairs.pop()!;
    this.#real.source = resolver;
    this.#source = level;
    // All absent optionals are one value, so importing one could count as a repeated import too.
    this.#importable = new Set(PLAIN.filter((token) => level.has(token) && !level.isAbsent(token)));
  }

  addRoot(generated: Spec[], unwanted?: string) {
    const all = this.#prepare(generated);
    const removed = all.filter(({ places }) => places[0].token === unwanted);
    const specs = all.filter((spec) => !removed.includes(spec));
    const resolver = this.#mend(() => faultsOf(levelOf(specs)), () => {
      const kept = all.filter((spec) => removed.includes(spec) || specs.includes(spec));
      const list = toBindings(kept, this.#real);
      return resolve(removed.length ? without(list, TOKENS[unwanted!]) : list);
    });
    if (removed.some(({ kind }) => kind === "decorate")) this.met.add("decorator removed");
    this.pairs.push({ resolver, level: levelOf(specs) });
  }

  addChild(parent: Pair, generated: Spec[]) {
    const specs = this.#prepare(generated);
    const list = () => toBindings(specs, this.#real);
    const open = this.#mend(() => faultsOf(levelOf(specs, parent.level)), () => {
      const inputs = toInputs(specs);
      if (inputs.length) return parent.resolver.scope(inputs, list());
      const child = parent.resolver.child(list());
      return () => child;
    }, parent.level);
    this.#open(open, new Opener(levelOf(specs, parent.level).specs, parent.level));
  }

  #open(open: (...inputs: unknown[]) => Resolver, opener: Opener): Pair {
    const inputs = inputsOf(opener.specs).map(() => `input ${this.#ids++}`);
    const pair = { resolver: open(...inputs), level: this.#model.open(opener, inputs) };
    this.pairs.push(pair);
    return pair;
  }

  /** Compares what is asked for and, nearest first, what its providers and scopes lead to. */
  ask({ resolver, level }: Pair, generated: Need) {
    const need = this.#prepare(generated);
    const dep = () => toDependency(need, this.#real);
    const value = this.#mend(
      () => level.has(need) ? faultsOfNeed(reachInto(need, level), level) : [],
      () => level.has(need) && resolver.get(dep()),
      level.parent,
    );
    assertEquals(resolver.has(dep()), level.has(need));
    if (!level.has(need)) return;

    const queue = [[value, this.#model.get(reachInto(need, level), level)]];
    for (let i = 0; i < queue.length && i < 30; i++) {
      queue.push(...this.#compare(queue[i][0], queue[i][1]));
    }
    assertEquals(this.#real.log, this.#naive.log);
  }

  /** Compares the surface of two values, and returns the pairs of values inside them. */
  #compare(real: any, naive: any): unknown[][] {
    const zip = (a: unknown[], b: unknown[]) => {
      assertEquals(a.length, b.length);
      return a.map((each, i) => [each, b[i]]);
    };
    if (naive instanceof Signal) {
      assert(real instanceof AbortSignal);
      assert((this.#signals.get(real) ?? naive.level) === naive.level, "A signal is shared");
      this.#signals.set(real, naive.level);
      return [];
    }
    if (naive instanceof Opener) {
      const { resolver, level } = this.#open(real, naive);
      const isNested = this.#injected.has(naive.parent);
      this.#injected.add(level);
      this.met.add(isNested ? "nested scope opened" : "scope opened");
      const tokens = new Set(naive.specs.flatMap(({ places }) => places.map(({ token }) => token)));
      tokens.delete(AT_START);
      return [...tokens].map((each) => [resolver.get(TOKENS[each]), this.#model.get(each, level)]);
    }
    if (typeof naive === "function") return zip([real(), real()], [naive(), naive()]);
    if (naive instanceof Set) return zip([...real], [...naive]);
    if (naive instanceof Map) return zip([...real].flat(), [...naive].flat());
    assertEquals(real?.made ?? real, naive?.made ?? naive);
    return naive?.made ? zip(real.args, naive.args) : [];
  }

  async start({ resolver, level }: Pair) {
    await resolver.start();
    this.#model.start(level);
    assertEquals(this.#real.log, this.#naive.log);
  }

  /** Asks for disposal, which must abort the signals of that resolver's family at once. */
  dispose({ resolver, level }: Pair) {
    const disposal = resolver.dispose();
    this.#disposed.add(level);
    for (const [signal, { lineage }] of this.#signals) {
      assertEquals(signal.aborted, lineage.some((each) => this.#disposed.has(each)));
      this.met.add(signal.aborted ? "signal aborted" : "signal spared");
    }
    return disposal;
  }
}

const index = fc.nat(999);
const program = fc.record({
  source: specs(10, 0),
  root: specs(14, 2),
  unwanted: fc.option(fc.constantFrom(...PLAIN), { nil: undefined, freq: 2 }),
  children: fc.array(fc.tuple(index, scope(1)), { minLength: 1, maxLength: 3 }),
  starts: fc.array(index, { minLength: 1, maxLength: 2 }),
  requests: fc.array(fc.tuple(index, need(1)), { minLength: 12, maxLength: 12 }),
  disposals: fc.array(index, { minLength: 3, maxLength: 3 }),
});

const FEATURES = [
  ...["value", "input", "singleton", "transient", "alias", "import", "decorate", "entry"]
    .map((what) => `decorated ${what}`),
  "decorated second place",
  "decorated across resolvers",
  "decorated anew in a descendant",
  "decorator removed",
  "missing of a decorator",
  "cycle of a decorator",
  ...[0, 1, 2].map((rank) => `override of rank ${rank}`),
  ...["missing", "cycle", "duplicate", "duplicate-key", "unused-override"]
    .map((kind) => `${kind} in a scope`),
  "fault in a nested scope",
  "scope opened",
  "nested scope opened",
  "scope of an inherited consumer",
  ...["", " a wrapper", " a replacement", " for an ancestor"].map((what) => `started${what}`),
  "signal aborted",
  "signal spared",
];

describe("a random graph with decorators, ranked overrides and injected scopes", () => {
  it("has the problems, values, factory runs and signals that a naive interpreter finds", async () => {
    const met: string[] = [];
    let runs = 0;
    const property = fc.asyncProperty(program, async (program) => {
      const both = new Comparison();
      const at = (index: number) => both.pairs[index % both.pairs.length];
      both.addSource(program.source);
      both.addRoot(program.root, program.unwanted);
      for (const [index, { specs }] of program.children) both.addChild(at(index), specs);
      assertEquals(both.runs, 0);

      for (const index of program.starts) await both.start(at(index));
      for (const pair of [...both.pairs]) {
        for (const token of Object.keys(TOKENS)) both.ask(pair, token);
      }
      for (const [index, need] of program.requests) both.ask(at(index), need);
      await Promise.all([...program.disposals, 0].map((index) => both.dispose(at(index))));
      met.push(...both.met);
      runs += both.runs;
    });
    await fc.assert(property, { seed: seedOr(20261223), numRuns: 200 });
    if (!isDefaultSeed) return;
    const isRare = (feature: string) => met.filter((each) => each === feature).length < 5;
    assertEquals(FEATURES.filter(isRare), []);
    assert(runs > 4000, `Only ${runs} factories ran`);
  });
});

describe("a random graph whose overrides reach into scopes", () => {
  it("has the problems, values and factory runs that a naive interpreter finds", () => {
    const met: string[] = [];
    const property = fc.property(contested(2), contested(1), (root, child) => {
      const both = new Comparison();
      both.addRoot(root);
      both.addChild(both.pairs[0], child);
      for (const pair of [...both.pairs]) {
        for (const token of Object.keys(TOKENS)) both.ask(pair, token);
      }
      met.push(...both.met);
    });
    fc.assert(property, { seed: seedOr(20261224), numRuns: 700 });
    if (!isDefaultSeed) return;
    const features = ["override in a scope", "override in and around a scope"];
    const isRare = (feature: string) => met.filter((each) => each === feature).length < 20;
    assertEquals([...features, "nested scope opened"].filter(isRare), []);
  });
});
