// What the rules of wiring build from a sound graph.

import {
  AT_START,
  type Filler,
  inputsOf,
  isMap,
  isSet,
  Level,
  type Need,
  type Place,
  type Spec,
} from "./graph_model.ts";

export type Run = (spec: Spec, args: unknown[]) => unknown;

/** Stands for the signal that aborts when `level` or an ancestor is disposed. */
export class Signal {
  constructor(readonly level: Level) {}
}

/** Stands for the function that opens scopes of `specs` under `parent`. */
export class Opener {
  constructor(readonly specs: Spec[], readonly parent: Level, readonly reached?: Place[]) {}
}

export class Interpreter {
  /** The features that took part in what it has built. */
  readonly met = new Set<string>();
  readonly #instances = new Map<Level, Map<Spec, unknown>>();
  readonly #signals = new Map<Level, Signal>();

  constructor(readonly run: Run) {}

  #instancesOf(level: Level) {
    if (!this.#instances.has(level)) this.#instances.set(level, new Map());
    return this.#instances.get(level)!;
  }

  open({ specs, parent, reached }: Opener, inputs: unknown[]): Level {
    const level = new Level(specs, parent, reached);
    inputsOf(specs).forEach((spec, i) => this.#instancesOf(level).set(spec, inputs[i]));
    return level;
  }

  #note({ spec, level, inner }: Filler, keeper?: Level) {
    const [place] = spec.places;
    if (place.role === "override") this.met.add(`override of rank ${place.rank}`);
    if (spec.written && "staysToo" in spec.written) {
      this.met.add(
        spec.written.staysToo ? "override in and around a scope" : "override in a scope",
      );
    }
    if (!inner) return;
    this.met.add(`decorated ${inner.spec.kind}`);
    if (place.key) {
      this.met.add(`decorated ${isMap(inner.spec.places[0].token) ? "entry" : "second place"}`);
    }
    if (inner.level !== level) this.met.add("decorated across resolvers");
    if (keeper && keeper !== level) this.met.add("decorated anew in a descendant");
  }

  #build(filler: Filler, asker: Level): unknown {
    const { spec, level, inner } = filler;
    const keeper = asker.keeper(filler);
    this.#note(filler, keeper);
    if (spec.kind === "value") return spec.id || undefined;
    if (spec.kind === "alias") return this.get(spec.needs[0], asker, level);
    if (spec.source) return this.get(spec.places[0].token, spec.source);

    const make = (home: Level) => {
      const wrapped = inner ? [this.#build(inner, home)] : [];
      return this.run(spec, [...wrapped, ...spec.needs.map((need) => this.get(need, home, level))]);
    };
    if (!keeper) return make(asker);
    const instances = this.#instancesOf(keeper);
    if (!instances.has(spec)) instances.set(spec, make(keeper));
    return instances.get(spec);
  }

  /** With no async singleton, all that `start` does is to get one set. */
  start(level: Level) {
    for (const { spec, inner, level: declarer } of level.fillers(AT_START)) {
      this.met.add("started");
      if (inner) this.met.add("started a wrapper");
      if (declarer !== level) this.met.add("started for an ancestor");
      if (!inner && spec.places.every(({ token }) => token !== AT_START)) {
        this.met.add("started a replacement");
      }
    }
    this.get(AT_START, level);
  }

  /** What `level` gives for `need`, to a consumer that `declarer` lists. */
  get(need: Need, level: Level, declarer = level): unknown {
    if (typeof need === "string") {
      const fillers = level.fillers(need);
      const values = fillers.map((filler) => this.#build(filler, level));
      if (isMap(need)) return new Map(fillers.map(({ key }, i) => [key, values[i]]));
      if (!isSet(need)) return values[0];
      return new Set(values.flatMap((each, i) => fillers[i].spread ? [...each as []] : [each]));
    }
    if (need.kind === "disposalSignal") {
      if (!this.#signals.has(level)) this.#signals.set(level, new Signal(level));
      return this.#signals.get(level);
    }
    if (need.kind === "scope") {
      if (level !== declarer) this.met.add("scope of an inherited consumer");
      return new Opener(need.specs, declarer, need.reached);
    }
    const get = (dep = need.dep) => this.get(dep, level, declarer);
    let memory: unknown[] | undefined;
    switch (need.kind) {
      case "optional":
        return level.has(need.dep, declarer) ? get() : undefined;
      case "firstOf":
        return level.has(need.dep, declarer) ? get() : get(need.otherwise);
      case "provider":
        return () => get();
      case "lazy":
        return () => (memory ??= [get()])[0];
      case "providerMap":
        return new Map(
          level.fillers(need.dep).map((filler) => [filler.key, () => this.#build(filler, level)]),
        );
    }
  }
}
