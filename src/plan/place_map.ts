import type { TokenData } from "../wiring/token.ts";
import { Table } from "./table.ts";

/** Holds a value for each plain token and each entry of a map. */
export class PlaceMap<V> {
  readonly #byToken: Table<TokenData, V>;
  #byEntry: Map<TokenData, Map<unknown, V>> | undefined;

  constructor(expectedTokens = 1) {
    this.#byToken = new Table(expectedTokens);
  }

  get(token: TokenData, key: unknown): V | undefined {
    return token.kind === "map" ? this.#byEntry?.get(token)?.get(key) : this.#byToken.get(token);
  }

  set(token: TokenData, key: unknown, value: V): void {
    if (token.kind !== "map") return this.#byToken.set(token, value);
    this.#byEntry ??= new Map();
    const entries = this.#byEntry.get(token) ?? new Map();
    entries.set(key, value);
    this.#byEntry.set(token, entries);
  }
}
