// Decides whether an instance is disposed, how, and by which resolver.

import { hasLifetime } from "../../plan/node.ts";
import type { Plan } from "../../plan/plan.ts";
import type { DisposeOption } from "../../wiring/binding_data.ts";
import type { Container } from "../container.ts";
import { importOf, unwrapResolver } from "../container_marks.ts";

export type Disposer = () => unknown;

/** What a binding's option and its instance say about disposal: how, never, or nothing. */
type Rule = Disposer | "never" | "none";

export function ruleFor(instance: unknown, option: DisposeOption): Rule {
  if (option === false) return "never";
  if (option) return () => option(instance);
  if (plainlyHasNoDisposer(instance)) return "none";
  return methodOf(instance, asyncDisposeKey()) ?? methodOf(instance, disposeKey()) ?? "none";
}

/** Most instances have none, and two plain reads tell that at half the cost of the careful look. */
function plainlyHasNoDisposer(instance: unknown): boolean {
  try {
    const object = instance as Record<symbol, unknown> | undefined;
    return object?.[asyncDisposeKey()] === undefined && object?.[disposeKey()] === undefined;
  } catch {
    return false;
  }
}

function isObject(value: unknown): value is object {
  return Object(value) === value;
}

/** What a plan is given from outside: its values, and the resolvers that it imports from. */
interface Given {
  readonly values: Set<unknown>;
  readonly exporters: Set<Container>;
}

const givenByPlan = /* @__PURE__ */ new WeakMap<Plan, Given>();

function givenTo(plan: Plan): Given {
  const known = givenByPlan.get(plan);
  if (known) return known;
  const given: Given = { values: new Set(), exporters: new Set() };
  for (const node of plan.declared) {
    if (node.binding.lifetime === "value") given.values.add(node.binding.source);
    const imported = importOf(node);
    if (imported) given.exporters.add(imported.container);
  }
  givenByPlan.set(plan, given);
  return given;
}

/**
 * Where an object stands in one container that holds it.
 *
 * - `settled`: the first binding to produce it had a rule, or it is an input. That rule holds for
 *   all.
 * - `free`: no binding here has asked to dispose it.
 * - `adopted`: it came with no rule, and a later binding here disposes it.
 */
type Standing = "settled" | "free" | "adopted";

/** The objects that one container holds, so that none is disposed twice or against its rule. */
export class Ownership {
  readonly #container: Container;
  /** Weak, so that it can outlast the disposal of its container. */
  readonly #standings = new WeakMap<object, Standing>();

  /** It is made when the first rule comes, so no instance that is already there had one. */
  constructor(container: Container) {
    this.#container = container;
    for (const node of container.plan.declared) {
      const instance = container.slotOf(node);
      if (isObject(instance) && hasLifetime(node, "input")) {
        this.#standings.set(instance, "settled");
      } else this.noteNoRule(instance);
    }
  }

  noteNoRule(instance: unknown): void {
    if (isObject(instance) && !this.#standings.has(instance)) this.#standings.set(instance, "free");
  }

  /** Returns the rule's disposer, unless an earlier rule for the same instance holds. */
  noteRule(instance: unknown, rule: Disposer | "never"): Disposer | undefined {
    const disposer = rule === "never" ? undefined : rule;
    // A primitive has no identity: two equal handles are still two results.
    if (!isObject(instance)) return disposer;
    const standings = this.#containersInReach().map((each) =>
      each.ownership().#standingOf(instance)
    );
    if (standings.includes("settled") || this.#standingOf(instance) === "adopted") return;
    if (standings.every((standing) => standing === undefined)) {
      this.#standings.set(instance, "settled");
    } else if (disposer) {
      this.#standings.set(instance, "adopted");
    }
    return disposer;
  }

  /** For an instance that may come after they are disposed, when their slots no longer tell. */
  recordAllInReach(): void {
    for (const container of this.#containersInReach()) container.ownership();
  }

  #standingOf(instance: object): Standing | undefined {
    const { plan, resolver } = this.#container;
    const isGiven = resolver === unwrapResolver(instance) || givenTo(plan).values.has(instance);
    return isGiven ? "settled" : this.#standings.get(instance);
  }

  /** This container, its ancestors, and those that any of them imports from. */
  #containersInReach(): Container[] {
    const containers = new Set([this.#container]);
    for (const { parent, plan } of containers) {
      if (parent) containers.add(parent);
      for (const exporter of givenTo(plan).exporters) containers.add(exporter);
    }
    return [...containers];
  }
}

// The symbols of disposal. They are read at each use, so a polyfill may load after this package.
// Where the engine lacks them, compilers that lower `using` look for the registered ones.

export function asyncDisposeKey(): symbol {
  return Symbol.asyncDispose ?? Symbol.for("Symbol.asyncDispose");
}

function disposeKey(): symbol {
  return Symbol.dispose ?? Symbol.for("Symbol.dispose");
}

function read(object: unknown, key: PropertyKey): unknown {
  try {
    return (object as Record<PropertyKey, unknown>)[key];
  } catch {
    return undefined;
  }
}

/**
 * The method that a user's object really has under `key`. Two kinds of Proxy make this more than a
 * look-up: a validated `env` throws on a key that it lacks, and an RPC client answers every key.
 */
export function methodOf(object: unknown, key: PropertyKey): (() => unknown) | undefined {
  if (object === undefined || object === null) return;
  const method = read(object, key);
  if (typeof method !== "function") return;
  const unheardOf = Symbol();
  const answersEveryKey = typeof read(object, unheardOf) === "function";
  const declaresKey = () => key in Object(object) && !(unheardOf in Object(object));
  return !answersEveryKey || declaresKey() ? () => method.call(object) : undefined;
}
