/** Holds a value for each call of a module: by the module, and then by each argument. */
export interface CallTree<V> {
  value?: V | undefined;
  next?: Map<unknown, CallTree<V>>;
}

/** A tree that takes new calls, and the trees of ancestors, which are only read. */
export type CallTrees<V> = readonly [own: CallTree<V>, ...inherited: CallTree<V>[]];

/** A `Map` takes -0 for 0, and `Object.is` does not. */
function keyOf(part: unknown): unknown {
  return Object.is(part, -0) ? Symbol.for("-0") : part;
}

/** The branch of `tree` for a call, which is added if there is none. */
export function branchOf<V>(tree: CallTree<V>, call: readonly unknown[]): CallTree<V> {
  let branch = tree;
  for (const part of call) {
    branch.next ??= new Map();
    const next = branch.next.get(keyOf(part)) ?? {};
    branch.next.set(keyOf(part), next);
    branch = next;
  }
  return branch;
}

function lookUp<V>(tree: CallTree<V>, call: readonly unknown[]): V | undefined {
  let branch: CallTree<V> | undefined = tree;
  for (const part of call) branch = branch?.next?.get(keyOf(part));
  return branch?.value;
}

/** What one of `trees` holds for a call. If none has it, `result` is recorded and returned. */
export function firstResult<V>(trees: CallTrees<V>, call: readonly unknown[], result: V): V {
  for (const tree of trees) {
    const known = lookUp(tree, call);
    if (known) return known;
  }
  branchOf(trees[0], call).value = result;
  return result;
}
