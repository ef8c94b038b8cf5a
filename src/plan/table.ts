/**
 * A map for keys that carry their own hash. It stands in for `Map` where a resolver is created and
 * where `get` finds its token, because it needs no call into the engine for either.
 */
export class Table<K extends { readonly hash: number }, V> {
  /** Keys at even positions, each followed by its value. At most half the pairs are in use. */
  #cells: unknown[];
  #shift: number;
  #size = 0;

  constructor(expected: number) {
    const bits = 33 - Math.clz32(expected | 1);
    this.#cells = new Array(2 << bits);
    this.#shift = 30 - bits;
  }

  /** The position of `key`, or of the free pair where it would go. */
  #find(key: K): number {
    const cells = this.#cells;
    for (let at = key.hash >> this.#shift << 1;; at = (at + 2) & (cells.length - 1)) {
      const cell = cells[at];
      if (cell === undefined || cell === key) return at;
    }
  }

  get(key: K): V | undefined {
    return this.#cells[this.#find(key) + 1] as V | undefined;
  }

  set(key: K, value: V): void {
    const cells = this.#cells;
    const at = this.#find(key);
    if (cells[at] === undefined) this.#size++;
    cells[at] = key;
    cells[at + 1] = value;
    if (this.#size * 4 <= cells.length) return;

    this.#cells = new Array(cells.length * 2);
    this.#shift--;
    this.#size = 0;
    for (let i = 0; i < cells.length; i += 2) {
      if (cells[i] !== undefined) this.set(cells[i] as K, cells[i + 1] as V);
    }
  }
}
