interface Link<T> {
  readonly item: T;
  next: Link<T> | undefined;
}

/** First in, first out, in constant time: `Array.prototype.shift` is linear on long arrays. */
export class Queue<T> {
  size = 0;
  #first: Link<T> | undefined;
  #last: Link<T> | undefined;

  push(item: T): void {
    const link = { item, next: undefined };
    if (this.size++) this.#last!.next = link;
    else this.#first = link;
    this.#last = link;
  }

  /** Takes the oldest item. The queue must not be empty. */
  shift(): T {
    const { item, next } = this.#first!;
    this.#first = next;
    if (!--this.size) this.#last = undefined;
    return item;
  }
}
