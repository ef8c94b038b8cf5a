// Makes sets and maps. Each call makes a new one, so no consumer sees what another does to its own.

import type { CollectionNode } from "../plan/node.ts";
import type { PlaceData, Spread } from "../wiring/place_data.ts";
import type { Getter } from "./getter.ts";
import type { Getters } from "./getters.ts";
import type { Maker } from "./maker.ts";
import { failure } from "./resolve_error.ts";

interface Member {
  readonly getter: Getter;
  readonly place: PlaceData;
}

export function membersOf({ contributions }: CollectionNode, getters: Getters): Member[] {
  return contributions.map(({ node, place }) => ({ getter: getters.of(node), place }));
}

export function collectMap(node: CollectionNode, getters: Getters): Maker {
  const members = membersOf(node, getters);
  return (container) => {
    const map = new Map();
    // An indexed loop takes less of the stack than `for…of`, and a long chain needs that.
    for (let i = 0; i < members.length; i++) {
      const member = members[i]!;
      map.set(member.place.key, member.getter.get(container));
    }
    return map;
  };
}

export function collectSet(node: CollectionNode, getters: Getters): Maker {
  const members = membersOf(node, getters);
  return (container) => {
    const set = new Set();
    for (let i = 0; i < members.length; i++) {
      const { getter, place } = members[i]!;
      const value = getter.get(container);
      if (place.spread === undefined) set.add(value);
      else addAll(set, place.spread, value, getter);
    }
    return set;
  };
}

function addAll(set: Set<unknown>, spread: Spread, value: unknown, { node }: Getter): void {
  try {
    for (const element of spread(value)) set.add(element);
  } catch (error) {
    throw failure(node, error);
  }
}
