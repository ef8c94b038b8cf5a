// The first step of a plan: dropping repeated bindings.
//
// Several features may list the same module, so one binding often appears many times. It counts
// once, and a child leaves out a binding that an ancestor has. `identityOf` says which bindings are
// the same.

import { type BindingData, identityOf, type KnownCalls } from "../../wiring/binding_data.ts";
import { OVERRIDE, ownerOf, PLAIN } from "../../wiring/place.ts";
import { type BindingNode, createNode, isSingleton } from "../node.ts";
import { importedOrigin, isSameOrigin, type Origin, originOf } from "../origin.ts";
import type { Plan } from "../plan.ts";
import { repeatedSingleton } from "../problems/conflicts.ts";
import type { Problem } from "../problems/graph_error.ts";
import { PlaceMap, Table } from "../table.ts";

/**
 * Whether a child that lists an ancestor's binding again needs a node for it. It does if the
 * binding is an override that another override has replaced, since the child's listing wins the
 * place back: `createResolver([real, fake]).child([otherFake]).child([fake])`.
 */
function overridesAgain(inherited: BindingNode, parent: Plan): boolean {
  const rank = ownerOf(inherited.binding.places)?.rank ?? PLAIN;
  return rank >= OVERRIDE && !isSingleton(inherited) && parent.isReplaced(inherited);
}

/**
 * Joins two copies of a binding. `without` may have removed a place from one copy, and the other
 * copy then still brings that place.
 */
function join(first: BindingData, second: BindingData): BindingData {
  const more = second.places.filter(({ token, key }) =>
    !first.places.some((place) => place.token === token && Object.is(place.key, key))
  );
  return more.length ? { ...first, places: [...first.places, ...more] } : first;
}

/**
 * A quick proof that no binding is listed twice: the ids rise, and no binding is a copy. It holds
 * for a list that is written out in one piece, without `defineModule`.
 */
function arePlainlyDistinct(bindings: readonly BindingData[]): boolean {
  let lastId = -1;
  for (const { id, original } of bindings) {
    if (id <= lastId || original !== undefined) return false;
    lastId = id;
  }
  return true;
}

/**
 * The bindings that one resolver declares: each listed binding once, less those of its ancestors.
 */
export class Deduplication {
  /** A node for each binding that is left, in list order. */
  readonly nodes: BindingNode[] = [];
  readonly hasDecorators: boolean = false;
  readonly hasScopes: boolean = false;
  /** The limit that the list sets. It counts even if an ancestor lists the same binding. */
  readonly stopTimeout: number | undefined;
  readonly #parent: Deduplication | undefined;
  /**
   * The node of each binding. Filling this table takes a sixth of the time to create a resolver, so
   * a root with plainly distinct bindings leaves it out until a child needs it.
   */
  #byIdentity: Table<BindingData, BindingNode> | undefined;
  /** The module calls that this resolver and its ancestors have listed. */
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
        // A child may not repeat an ancestor's singleton, since it is unclear whether the child
        // wants an instance of its own. The entry makes sure that this is reported only once.
        this.#byIdentity.set(identity, known);
        problems.push(repeatedSingleton(known));
      }
    }
  }

  /**
   * Whether an ancestor or an earlier import already puts the same value in the same place. That is
   * so when two features are children of one core, and the core's `Db` is imported from both.
   */
  #importsAgain(binding: BindingData, parent: Plan | undefined): boolean {
    const [{ token, key }] = binding.places;
    const origin = importedOrigin(binding);
    // A set drops equal elements by itself.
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
