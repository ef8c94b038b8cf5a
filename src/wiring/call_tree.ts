/** Holds a value for each module call: by the module, and then by each argument. */
export interface CallTree<V> {
  value?: V;
  next?: Map<unknown, CallTree<V>>;
}

/** A `Map` takes -0 for 0, and `Object.is` does not. */
const MINUS_ZERO = Symbol();

/** The branch of `tree` for a call. If there is none, `grow` says whether to add it. */
export function branchOf<V>(
  tree: CallTree<V>,
  identity: readonly unknown[],
  grow: boolean,
): CallTree<V> {
  for (const part of identity) {
    const key = Object.is(part, -0) ? MINUS_ZERO : part;
    if (!tree.next?.has(key)) {
      if (!grow) return {};
      (tree.next ??= new Map()).set(key, {});
    }
    tree = tree.next.get(key)!;
  }
  return tree;
}

/** What the first of `trees` holds for a call. If none has it, the last one records `result`. */
export function firstResult<V>(
  trees: readonly CallTree<V>[],
  identity: readonly unknown[],
  result: V,
): V {
  for (const tree of trees) {
    const { value } = branchOf(tree, identity, false);
    if (value) return value;
  }
  return branchOf(trees.at(-1)!, identity, true).value = result;
}
