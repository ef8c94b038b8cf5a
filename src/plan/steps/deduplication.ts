// The first step of a plan: finding the bindings that one resolver declares, each once.

import { type BindingData, identityOf, type KnownCalls } from "../../wiring/binding_data.ts";
import { OVERRIDE, ownerOf, PLAIN } from "../../wiring/place.ts";
import { type BindingNode, createNode, isSingleton } from "../node.ts";
import { importedOrigin, isSameOrigin, type Origin, originOf } from "../origin.ts";
import type { Plan } from "../plan.ts";
import { repeatedSingleton } from "../problems/conflicts.ts";
import type { Problem } from "../problems/graph_error.ts";
import { PlaceMap, Table } from "../table.ts";

/** Whether listing an ancestor's binding again means something: it is an override that has lost. */
function overridesAgain(inherited: BindingNode, parent: Plan): boolean {
  const rank = ownerOf(inherited.binding.places)?.rank ?? PLAIN;
  return rank >= OVERRIDE && !isSingleton(inherited) && parent.isReplaced(inherited);
}

/** Joins two copies of a binding. What `without` took from one, the other still brings. */
function join(first: BindingData, second: BindingData): BindingData {
  const more = second.places.filter(({ token, key }) =>
    !first.places.some((place) => place.token === token && Object.is(place.key, key))
  );
  return more.length ? { ...first, places: [...first.places, ...more] } : first;
}

/** Ids that only rise tell at a glance that no binding is listed twice, unless some are copies. */
function arePlainlyDistinct(bindings: readonly BindingData[]): boolean {
  let lastId = -1;
  for (const { id, original } of bindings) {
    if (id <= lastId || original !== undefined) return false;
    lastId = id;
  }
  return true;
}

/**
 * Counts each listed binding once, and leaves out those that an ancestor has.
 */
export class Deduplication {
  /** A node for each binding that is left, in list order. */
  readonly nodes: BindingNode[] = [];
  readonly hasDecorators: boolean = false;
  readonly hasScopes: boolean = false;
  /** The limit that the list sets, even with a binding that an ancestor lists too. */
  readonly stopTimeout: number | undefined;
  readonly #parent: Deduplication | undefined;
  /** Filling this is a sixth of creating a resolver, so a root that needs none leaves it to a child. */
  #byIdentity: Table<BindingData, BindingNode> | undefined;
  readonly #calls: KnownCalls;
  #imported: PlaceMap<Origin> | undefined;

  constructor(
    bindings: readonly BindingData[],
    plan: Plan,
    parent: Deduplication | undefined,
    problems: Problem[],
  ) {
    this.#parent = parent;
    if (parent || !arePlainlyDistinct(bindings)) this.#byIdentity = new Table(bindings.length);
    this.#calls = parent ? [{}, ...parent.#calls] : [{}];

    for (const binding of bindings) {
      if (binding.lifetime === "import" && this.#importsAgain(binding, plan.parent)) continue;
      if (binding.asksForScope) this.hasScopes = true;
      if (binding.lifetime === "decorator") this.hasDecorators = true;
      if (binding.lifetime === "stopTimeout") this.stopTimeout = binding.source;
      if (!this.#byIdentity) {
        this.nodes.push(createNode(plan, this.nodes.length, binding));
        continue;
      }
      const identity = identityOf(binding, this.#calls);
      const known = this.#find(identity);
      if (known?.plan === plan) {
        this.#put(identity, createNode(plan, known.index, join(known.binding, binding)));
      } else if (!known || plan.parent && overridesAgain(known, plan.parent)) {
        this.#put(identity, createNode(plan, this.nodes.length, binding));
      } else if (isSingleton(known) && !this.#byIdentity.get(identity)) {
        // Entered here, so that it is reported once however often it is listed.
        this.#byIdentity.set(identity, known);
        problems.push(repeatedSingleton(known));
      }
    }
  }

  /** Whether an ancestor or an earlier import already puts the same value in the same place. */
  #importsAgain(binding: BindingData, parent: Plan | undefined): boolean {
    const [{ token, key }] = binding.places;
    const origin = importedOrigin(binding);
    // Equal elements of a set collapse anyway.
    if (!origin || token.kind === "set") return false;
    this.#imported ??= new PlaceMap();
    const earlier = this.#imported.get(token, key) ?? originOf(parent?.nodeAtPlace(token, key));
    if (!earlier) this.#imported.set(token, key, origin);
    return isSameOrigin(origin, earlier);
  }

  #put(identity: BindingData, node: BindingNode): void {
    this.#byIdentity?.set(identity, node);
    this.nodes[node.index] = node;
  }

  #find(identity: BindingData): BindingNode | undefined {
    if (!this.#byIdentity) {
      this.#byIdentity = new Table(this.nodes.length);
      for (const node of this.nodes) this.#byIdentity.set(node.binding, node);
    }
    return this.#byIdentity.get(identity) ?? (this.#parent && this.#parent.#find(identity));
  }
}
