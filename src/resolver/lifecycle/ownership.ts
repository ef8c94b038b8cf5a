// Decides whether an instance is disposed, how, and by which resolver.
//
// Several bindings may give the same object, as in `singleton(Main, [Conn], (conn) => conn)`. The
// first binding that has a rule for the object decides how it is disposed, and the later bindings
// leave it alone.

import { hasLifetime } from "../../plan/node.ts";
import type { Plan } from "../../plan/plan.ts";
import type { DisposeOption } from "../../wiring/binding_data.ts";
import type { Container } from "../container.ts";
import { DISPOSED, importOf, unwrapResolver } from "../container_marks.ts";

export type Disposer = () => unknown;

/**
 * How to dispose an instance. `never` is `dispose: false`, and forbids later bindings to dispose
 * the object too. `none` means that the binding says nothing, so a later binding may give a
 * disposer.
 */
type Rule = Disposer | "never" | "none";

export function ruleFor(instance: unknown, option: DisposeOption): Rule {
  if (option === false) return "never";
  if (option) return () => option(instance);
  if (plainlyHasNoDisposer(instance)) return "none";
  return methodOf(instance, asyncDisposeKey()) ?? methodOf(instance, disposeKey()) ?? "none";
}

/** Most instances have no disposer. Two plain reads show that at half the cost of `methodOf`. */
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

/** The objects of a plan's `value` bindings, and the containers that the plan imports from. */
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
 * What one container knows of an object that it holds.
 *
 * - `settled`: the first binding that gave the object had a rule, or the object is an input, a
 *   `value` or the resolver itself. No later binding may dispose it.
 * - `free`: it came with no rule, and no binding in this container has asked to dispose it.
 * - `adopted`: it came with no rule, and a later binding in this container disposes it.
 */
type Standing = "settled" | "free" | "adopted";

/** The objects that one container holds, with what has been decided about disposing each. */
export class Ownership {
  readonly #container: Container;
  /** It is weak, so it can be kept after the container is disposed. */
  readonly #standings = new WeakMap<object, Standing>();
  /**
   * The objects that a descendant has settled, each with that descendant. A factory may return one:
   * `singleton(Main, [scope([], [singleton(Conn, [], connect)])], (open) => open().get(Conn))`.
   */
  #settledBelow: WeakMap<object, Container> | undefined;
  /** The result of `#searchReach`, which never changes. */
  #reach: Container[] | undefined;

  /**
   * A container creates its `Ownership` no later than its first instance that has a rule. So any
   * instance that is already in a slot had no rule.
   */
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
    // A primitive has no identity: two equal file handles are still two results.
    if (!isObject(instance)) return rule === "never" ? undefined : rule;
    const disposer = rule === "never" || this.#isSettledBelow(instance) ? undefined : rule;
    const standings = this.#containersInReach().map((each) =>
      each.ownership().#standingOf(instance)
    );
    // An earlier binding has decided. An adoption blocks only later bindings of the same container.
    // So several scopes may each borrow a parent's object that has no rule, and each call its own
    // disposer.
    if (standings.includes("settled") || this.#standingOf(instance) === "adopted") return;
    // An earlier binding gave the object with no rule, so this binding may give it a disposer.
    if (standings.some((standing) => standing !== undefined)) {
      if (disposer) this.#standings.set(instance, "adopted");
      return disposer;
    }
    // This is the first binding that gives the object.
    this.#standings.set(instance, "settled");
    if (disposer) return this.#tellAncestorsUntilDisposed(disposer, instance);
    // A child with nothing to dispose may be dropped without `dispose`, and an entry in
    // `#settledBelow` would keep it alive. So tell the ancestors only if one of their factories may
    // return the object.
    if (this.#container.isOuterFactoryRunning()) this.#tellAncestors(instance);
  }

  /**
   * Tells the ancestors about this container's `value` objects. An ancestor's factory that returns
   * one of them then does not come to own it.
   */
  tellAncestorsOfValues(): void {
    for (const value of givenTo(this.#container.plan).values) {
      if (isObject(value)) this.#tellAncestors(value);
    }
  }

  #tellAncestors(instance: object): void {
    for (let above = this.#container.parent; above; above = above.parent) {
      const ownership = above.ownership();
      // If the ancestor had the object first, its own binding decides.
      if (ownership.#standings.has(instance)) return;
      ownership.#settledBelow ??= new WeakMap();
      ownership.#settledBelow.set(instance, this.#container);
    }
  }

  /**
   * Tells the ancestors that this container owns `instance`, until `disposer` runs. After that, a
   * pool may hand the same object to another binding, whose disposer must be called too.
   */
  #tellAncestorsUntilDisposed(disposer: Disposer, instance: object): Disposer {
    if (!this.#container.parent) return disposer;
    this.#tellAncestors(instance);
    return () => {
      for (let above = this.#container.parent; above; above = above.parent) {
        const settled = above.ownership().#settledBelow;
        if (settled?.get(instance) === this.#container) settled.delete(instance);
      }
      return disposer();
    };
  }

  #isSettledBelow(instance: object): boolean {
    const holder = this.#settledBelow?.get(instance);
    return holder !== undefined && holder.phase() < DISPOSED;
  }

  /** Records now what the containers in reach hold, since their slots are emptied at disposal. */
  recordAllInReach(): void {
    for (const container of this.#containersInReach()) container.ownership();
  }

  #standingOf(instance: object): Standing | undefined {
    const { plan, resolver } = this.#container;
    const isGiven = resolver === unwrapResolver(instance) || givenTo(plan).values.has(instance);
    return isGiven ? "settled" : this.#standings.get(instance);
  }

  /**
   * The containers that this container can reach through parents and imports, and this container
   * itself.
   */
  #containersInReach(): Container[] {
    const { parent, plan } = this.#container;
    // Most scopes import nothing. Using the parent's list saves them a search each.
    if (!parent || givenTo(plan).exporters.size > 0) return this.#searchReach();
    return [this.#container, ...parent.ownership().#searchReach()];
  }

  #searchReach(): Container[] {
    if (this.#reach) return this.#reach;
    const containers = new Set([this.#container]);
    for (const { parent, plan } of containers) {
      if (parent) containers.add(parent);
      for (const exporter of givenTo(plan).exporters) containers.add(exporter);
    }
    this.#reach = [...containers];
    return this.#reach;
  }
}

// The symbols of disposal are read at each use, so that a polyfill may load after this package. If
// the engine lacks them, compiled `using` statements look for the `Symbol.for` versions, and so do
// these.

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
