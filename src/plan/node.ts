import { plain } from "../wiring/arguments.ts";
import type { Lifetime, Recipe } from "../wiring/binding.ts";
import { type DeferredKind, isDeferred } from "../wiring/dependency.ts";
import { mainPlace, type PlaceData, showPlace } from "../wiring/target.ts";
import type { TokenData } from "../wiring/token.ts";
import type { Plan } from "./plan.ts";

const NONE: readonly Node[] = [];

/** A vertex of the graph: a binding, a collection, or a deferred dependency on another. */
export class Node {
  readonly kind: Lifetime | "set" | "map" | DeferredKind;
  /** The plan that made it, and in which its needs are met. */
  readonly plan: Plan;
  /** For a binding, its description. */
  recipe: Recipe | undefined;
  /** For a collection, its token and the place that each of `deps` fills. */
  collection: { readonly token: TokenData; readonly places: PlaceData[] } | undefined;
  /** For a singleton or an input, where its resolver keeps the instance. */
  slot = -1;
  /** The bindings in the longest chain that it builds; negative until measured. */
  height = -1;
  /** Its value, where that is known and the same for all who ask. The resolver may set it. */
  value: unknown;
  /** For the resolver, to keep how it builds the node. */
  make: unknown;
  /** For the resolver, to keep a way to build it that looks nothing up. */
  bound: (() => unknown) | undefined;
  #deps: readonly Node[] | undefined;

  constructor(kind: Node["kind"], plan: Plan, recipe?: Recipe, deps?: readonly Node[]) {
    this.kind = kind;
    this.plan = plan;
    this.recipe = recipe;
    this.value = kind === "value" ? recipe?.source : undefined;
    this.#deps = deps;
  }

  /**
   * What it needs. A binding's needs are linked when they are first asked for. One that is unbound,
   * which only a faulty plan has, is linked as an absent optional is.
   */
  get deps(): readonly Node[] {
    return this.#deps ??=
      this.recipe?.needs.map((need) => this.plan.link(need) ?? new Node("value", this.plan)) ??
        NONE;
  }
}

export function isSingleton({ kind }: Node): boolean {
  return kind === "singleton" || kind === "asyncSingleton";
}

/** The nodes that must be built before `node` is. */
export function eagerDeps(node: Node): readonly Node[] {
  return isDeferred(node.kind) ? NONE : node.deps;
}

/** The token that a binding or collection is known by. */
export function tokenAt(node: Node): TokenData | undefined {
  return node.recipe ? mainPlace(node.recipe.places).token : node.collection?.token;
}

/**
 * The nodes of a path that users know by name: not deferred ones, and not a collection just before
 * a contribution that goes by its name.
 */
export function named(path: readonly Node[]): Node[] {
  return path.filter((node, i) => {
    const next = path[i + 1];
    return node.recipe || node.collection && (!next || tokenAt(next) !== node.collection.token);
  });
}

export function nameOf(node: Node): string {
  return tokenAt(node)!.name;
}

/** A node as messages write it: its name, then its module in brackets. */
export function showNode(node: Node): string {
  if (!node.recipe) return plain(nameOf(node));
  const { places, module } = node.recipe;
  return showPlace(mainPlace(places)) + (module === undefined ? "" : ` (${plain(module)})`);
}
