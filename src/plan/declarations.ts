import type { Recipe } from "../wiring/binding.ts";
import { branchOf, type CallTree } from "../wiring/call_tree.ts";
import type { ModuleCall } from "../wiring/module.ts";
import { ownerOf } from "../wiring/target.ts";
import type { Catalog } from "./catalog.ts";
import { repeatedSingleton } from "./conflicts.ts";
import type { Problem } from "./graph_error.ts";
import { createNode, isSingleton, type Node } from "./node.ts";
import { Table } from "./table.ts";

/** Whether `twin` is an override that has since been replaced, so that repeating it means something. */
function overridesAgain(twin: Node, inherited: Catalog): boolean {
  return !isSingleton(twin) && ownerOf(twin.recipe!.places)?.role === "override" &&
    inherited.standing(twin) !== twin;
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
  readonly #calls: CallTree<ModuleCall> = {};

  constructor(
    recipes: readonly Recipe[],
    parent: Declarations | undefined,
    inherited: Catalog | undefined,
    level: number,
    problems: Problem[],
  ) {
    this.#parent = parent;
    this.#byOriginal = new Table(recipes.length);
    for (const recipe of recipes) {
      const original = this.#originalOf(recipe);
      const twin = this.#find(original);
      if (!twin || twin.level < level && overridesAgain(twin, inherited!)) {
        const node = createNode(recipe.lifetime, level, recipe);
        this.#byOriginal.set(original, node);
        this.nodes.push(node);
      } else if (twin.level === level) {
        twin.recipe = union(twin.recipe!, recipe);
      } else if (isSingleton(twin) && !this.#byOriginal.get(original)) {
        this.#byOriginal.set(original, twin);
        problems.push(repeatedSingleton(twin));
      }
    }
  }

  #find(original: Recipe): Node | undefined {
    return this.#byOriginal.get(original) ?? (this.#parent && this.#parent.#find(original));
  }

  /** The binding that stands for `recipe` and for its twins in equal calls of its modules. */
  #originalOf(recipe: Recipe): Recipe {
    while (recipe.from) {
      const [call, index] = recipe.from;
      recipe = this.#firstCall(call, true)!.recipes[index] ?? call.recipes[index]!;
    }
    return recipe.original ?? recipe;
  }

  /** The first call equal to `call` in this resolver or an ancestor. */
  #firstCall(call: ModuleCall, record: boolean): ModuleCall | undefined {
    const inherited = this.#parent && this.#parent.#firstCall(call, false);
    if (inherited) return inherited;
    const branch = branchOf(this.#calls, call.identity, record);
    return record ? branch.value ??= call : branch.value;
  }
}
