/**
 * A link in a ring, or the ring's head. Queues, listeners and children all use it: adding and
 * removing take constant time, and are safe during a walk.
 */
export interface List<T> {
  /** Absent in the head, and once removed. */
  item: T | undefined;
  /** Rises with each link added. The head comes after all. */
  readonly rank: number;
  previous: List<T>;
  next: List<T>;
}

/** The rank of the newest link. A walk that stops here skips what is added meanwhile. */
export let newest = 0;

export function createList<T>(): List<T> {
  const head: List<T> = { item: undefined, rank: Infinity, previous: null!, next: null! };
  return head.previous = head.next = head;
}

/** Adds `item` at the end, and returns its link. */
export function push<T>(list: List<T>, item: T): List<T> {
  const link = { item, rank: ++newest, previous: list.previous, next: list };
  return link.previous.next = list.previous = link;
}

/** Takes out a link and returns its item. `remove(list.next)` takes the oldest, if there is one. */
export function remove<T>(link: List<T>): T | undefined {
  const { item, previous, next } = link;
  if (item) {
    previous.next = next;
    next.previous = previous;
    link.item = undefined;
  }
  return item;
}

/** Adds `item`, and returns the function that removes it. */
export function add<T>(list: List<T>, item: T): () => void {
  let link = push(list, item);
  return () => {
    remove(link);
    // A removed link still points at its neighbours, which must not be kept alive.
    link = list;
  };
}

/** Removes and calls each function in `list`, those that are added meanwhile too. */
export function flush(list: List<() => void> | undefined): void {
  while (list?.next.item) remove(list.next)!();
}

/** Appends the items of `list` to `items`. */
export function toArray<T>(list: List<T> | undefined, items: T[] = []): T[] {
  while ((list = list?.next)?.item) items.push(list.item);
  return items;
}
