/**
 * A link in a circular, doubly linked list, or the head of such a list. Queues, listeners and
 * children all use it, because adding and removing take constant time, and are safe during
 * iteration.
 */
export class List<T> {
  /** Absent in the head, and once the link is removed. */
  item: T | undefined;
  /** Orders the links of two lists that are iterated together. The head ranks after every link. */
  readonly rank: number;
  previous: List<T> = this;
  next: List<T> = this;

  /** With no arguments, makes an empty list. */
  constructor(item?: T, rank = Infinity) {
    this.item = item;
    this.rank = rank;
  }
}

export function isEmpty<T>(list: List<T> | undefined): boolean {
  return list === undefined || list.next === list;
}

/** Adds `item` at the end, and returns its link. */
export function push<T>(list: List<T>, item: T, rank = 0): List<T> {
  const link = new List(item, rank);
  link.previous = list.previous;
  link.next = list;
  list.previous.next = link;
  list.previous = link;
  return link;
}

/**
 * Removes a link. The link still points at its neighbours, so a loop that is at the link can go on.
 */
export function remove<T>(link: List<T>): void {
  if (link.item === undefined) return;
  link.previous.next = link.next;
  link.next.previous = link.previous;
  link.item = undefined;
}

/** Takes out the oldest item, if there is one. */
export function shift<T>(list: List<T>): T | undefined {
  const { item } = list.next;
  remove(list.next);
  return item;
}

/** Adds `item`, and returns the function that removes it. */
export function add<T>(list: List<T>, item: T, rank?: number): () => void {
  let link = push(list, item, rank);
  return () => {
    remove(link);
    // Whoever keeps this function must not keep the link's old neighbours alive.
    link = list;
  };
}

/** Removes and calls each function in `list`, also those that are added meanwhile. */
export function flush(list: List<() => void> | undefined): void {
  if (list === undefined) return;
  for (let call = shift(list); call; call = shift(list)) call();
}

export function toArray<T>(list: List<T> | undefined): T[] {
  const items: T[] = [];
  for (let link = list?.next; link?.item !== undefined; link = link.next) items.push(link.item);
  return items;
}
