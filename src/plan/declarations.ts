import type { Recipe } from "../wiring/binding.ts";
import type { CallTree } from "../wiring/call_tree.ts";
import { ownerOf } from "../wiring/target.ts";
import type { Catalog } from "./catalog.ts";
import { repeatedSingleton } from "./conflicts.ts";
import type { Problem } from "./graph_error.ts";
import { isSingleton, Node } from "./node.ts";
import type { Plan } from "./plan.ts";
import { Table } from "./table.ts";

/** Whether `known` is an override that has since been replaced, so that repeating it means something. */
function overridesAgain(known: Node, inherited: Catalog): boolean {
  return !isSingleton(known) && ownerOf(known.recipe!.places)?.role === "override" &&
    inherited.standing(known) !== known;
}

/** Joins two copies of a binding. What `without` took from one, the other still brings. */
function union(first: Recipe, second: Recipe): Recipe {
  const more = second.places.filter(({ token, key }) =>
    !first.places.some((place) => place.token === token && Object.is(place.key, key))
  );
  return more.length ? { ...first, places: [...first.places, ...more] } : first;
}

/** The bindings that one resolver declares: each counted once, and none that it inherits. */
export class Declarations {
  /** A node for each binding, in list order. */
  readonly nodes: Node[] = [];
  readonly #parent: Declarations | undefined;
  readonly #byOriginal: Table<Recipe, Node>;
  /** The module calls of each ancestor, then its own. */
  readonly #calls: CallTree<Recipe[]>[];

  constructor(
    recipes: readonly Recipe[],
    plan: Plan,
    parent: Declarations | undefined,
    inherited: Catalog | undefined,
    problems: Problem[],
  ) {
    this.#parent = parent;
    this.#byOriginal = new Table(recipes.length);
    this.#calls = parent ? [...parent.#calls, {}] : [{}];
    for (const recipe of recipes) {
      let original = recipe;
      while (original.twin) original = original.twin(this.#calls);
      original = original.original ?? original;
      const known = this.#find(original);
      if (!known || known.plan !== plan && overridesAgain(known, inherited!)) {
        const node = new Node(recipe.lifetime, plan, recipe);
        this.#byOriginal.set(original, node);
        this.nodes.push(node);
      } else if (known.plan === plan) {
        known.recipe = union(known.recipe!, recipe);
      } else if (isSingleton(known) && !this.#byOriginal.get(original)) {
        this.#byOriginal.set(original, known);
        problems.push(repeatedSingleton(known));
      }
    }
  }

  #find(original: Recipe): Node | undefined {
    return this.#byOriginal.get(original) ?? (this.#parent && this.#parent.#find(original));
  }
}
