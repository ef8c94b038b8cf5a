import type { Recipe } from "../wiring/binding.ts";
import type { ModuleCall } from "../wiring/module.ts";
import { repeatedSingleton } from "./conflicts.ts";
import type { Problem } from "./graph_error.ts";
import { createNode, isSingleton, type Node } from "./node.ts";
import { Table } from "./table.ts";

/** Module calls, by module and then by each argument. */
interface CallTree {
  call?: ModuleCall;
  next?: Map<unknown, CallTree>;
}

/** A `Map` takes -0 for 0, and `Object.is` does not. */
const MINUS_ZERO = Symbol();

/** The bindings that one resolver declares: each counted once, and none that it inherits. */
export class Declarations {
  /** A node for each binding, in list order. */
  readonly nodes: Node[] = [];
  readonly #parent: Declarations | undefined;
  readonly #byOriginal: Table<Recipe, Node>;
  readonly #calls: CallTree = {};

  constructor(
    recipes: readonly Recipe[],
    parent: Declarations | undefined,
    level: number,
    problems: Problem[],
  ) {
    this.#parent = parent;
    this.#byOriginal = new Table(recipes.length);
    for (const recipe of recipes) {
      const original = this.#originalOf(recipe);
      const twin = this.#find(original);
      if (!twin) {
        const node = createNode(recipe.lifetime, level, recipe);
        this.#byOriginal.set(original, node);
        this.nodes.push(node);
      } else if (twin.level === level) {
        // What `without` took from one copy, another still brings.
        if (recipe.places.length > twin.recipe!.places.length) twin.recipe = recipe;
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
    let tree = this.#calls;
    for (const part of call.identity) {
      const key = Object.is(part, -0) ? MINUS_ZERO : part;
      if (!tree.next?.has(key)) {
        if (!record) return;
        (tree.next ??= new Map()).set(key, {});
      }
      tree = tree.next.get(key)!;
    }
    return record ? tree.call ??= call : tree.call;
  }
}
