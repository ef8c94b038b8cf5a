// How each kind of node makes a new value.

import {
  type CollectionNode,
  type DeferredNode,
  isSingleton,
  linkAll,
  type Node,
  type ScopeNode,
  type SingletonNode,
} from "../../plan/node.ts";
import type { Factory } from "../../wiring/binding_data.ts";
import type { PlaceData, Spread } from "../../wiring/place.ts";
import type { Container } from "../container.ts";
import { DISPOSED, importOf } from "../container_marks.ts";
import { getAfterStarts } from "../lifecycle/get_async.ts";
import { failure, OUT_OF_REACH, refuse } from "../resolve_error.ts";
import type { Getter, Getters } from "./getter.ts";

/** Makes a node's value anew, with the dependencies that `container` sees. */
export type Maker = (container: Container) => unknown;

export function makerOf(node: Node, getters: Getters): Maker {
  switch (node.kind) {
    case "absent":
      return () => undefined;
    case "deferred":
      return defer(node, getters);
    case "scope":
      return openScopes(node);
    case "disposalSignal":
      return (container) => container.disposalSignal(node.consumer);
    case "collection":
      return node.token.kind === "map" ? collectMap(node, getters) : collectSet(node, getters);
  }
  if (isSingleton(node) && node.binding.drain) {
    const deps = linkAll(node).map((dep) => getters.of(withOwnSignal(dep, node)));
    return callWith(node.binding.source, deps);
  }
  const { binding } = node;
  switch (binding.lifetime) {
    case "singleton":
    case "asyncSingleton":
    case "transient":
    case "alias":
      return callWith(binding.source, getters.forDeps(node));
  }
  const imported = importOf(node);
  if (imported) return provide(imported.container.getters.of(imported.node), imported.container);
  return () => binding.source;
}

/** Points `disposalSignal()`, or `lazy(disposalSignal())`, at the own signal of `consumer`. */
function withOwnSignal(dep: Node, consumer: SingletonNode): Node {
  if (dep.kind === "deferred") return { ...dep, target: withOwnSignal(dep.target, consumer) };
  return dep.kind === "disposalSignal" ? { kind: dep.kind, consumer } : dep;
}

/**
 * Makes the function that gets each dependency and calls `factory` with them. Short lists of
 * arguments are spelled out, which spares an array for each call.
 */
function callWith(factory: Factory, deps: readonly Getter[]): Maker {
  const { 0: a, 1: b, 2: c } = deps;
  if (!a) return () => factory();
  if (!b) return (container) => factory(a.get(container));
  if (!c) return (container) => factory(a.get(container), b.get(container));
  if (deps.length === 3) {
    return (container) => factory(a.get(container), b.get(container), c.get(container));
  }
  return (container) => {
    // An indexed loop takes less of the stack than `map` or `for…of`, and a long chain needs that.
    const args = new Array(deps.length);
    for (let i = 0; i < args.length; i++) args[i] = deps[i]?.get(container);
    return factory(...args);
  };
}

// Each consumer gets a new set or map, so a consumer that changes its own affects no other.

interface Member {
  readonly getter: Getter;
  readonly place: PlaceData;
}

function membersOf({ contributions }: CollectionNode, getters: Getters): Member[] {
  return contributions.map(({ node, place }) => ({ getter: getters.of(node), place }));
}

function collectMap(node: CollectionNode, getters: Getters): Maker {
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

function collectSet(node: CollectionNode, getters: Getters): Maker {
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

/** Makes the function that `provider(dep)` injects. */
function provide(getter: Getter, container: Container): () => unknown {
  function get(): unknown {
    if (container.phase() === DISPOSED) throw refuse(getter.node, OUT_OF_REACH);
    return getter.get(container);
  }
  // Most calls are for a singleton that is already built, and the two functions below are small
  // enough for the engine to inline. A root's getters forget their values at disposal, so a root's
  // provider need not check the phase. That saves a tenth of the call.
  if (container.parent === undefined && container.isOpen()) {
    return () => getter.lastingValue ?? get();
  }
  return () => {
    const value = getter.lastingValue;
    return value !== undefined && container.isOpen() ? value : get();
  };
}

function once(get: () => unknown): () => unknown {
  let memory: { readonly value: unknown } | undefined;
  return () => {
    memory ??= { value: get() };
    return memory.value;
  };
}

function defer({ form, target }: DeferredNode, getters: Getters): Maker {
  if (form === "providerMap" && target.kind === "collection") {
    const members = membersOf(target, getters);
    return (container) =>
      new Map(members.map(({ getter, place }) => [place.key, provide(getter, container)]));
  }
  const getter = getters.of(target);
  if (form === "provider") return (container) => provide(getter, container);
  if (form === "lazy") return (container) => once(provide(getter, container));
  return (container) => () => getAfterStarts(getter, container, DISPOSED);
}

function openScopes({ plan, scope }: ScopeNode): Maker {
  let getters: Getters | undefined;
  return (container) => {
    const parent = container.homeOf(plan);
    getters ??= parent.getters.forScopes(plan.scopePlan(scope));
    return getters.createOpener(parent, getters, scope.inputs);
  };
}

// A shortcut is a faster way to make a transient or a set whose dependencies are all values or
// built singletons. It gives the same result as the node's maker, in about two thirds of the time.

/** Makes a value with no container and no look-up. */
export type Shortcut = () => unknown;

/** Call this after the node's first build, when its dependencies have been built. */
export function shortcutOf(node: Node, getters: Getters): Shortcut | undefined {
  if (node.kind === "collection" && node.token.kind === "set") return setShortcut(node, getters);
  if (node.kind !== "binding" || node.binding.lifetime !== "transient") return;
  const args = getters.forDeps(node).map((getter) => getter.lastingValue);
  return args.includes(undefined) ? undefined : callWithFixed(node.binding.source, args);
}

function callWithFixed(factory: Factory, args: readonly unknown[]): Shortcut {
  const [a, b, c, d] = args;
  switch (args.length) {
    case 0:
      return factory;
    case 1:
      return () => factory(a);
    case 2:
      return () => factory(a, b);
    case 3:
      return () => factory(a, b, c);
    case 4:
      return () => factory(a, b, c, d);
    default:
      return () => factory(...args);
  }
}

/** A set has a shortcut if each member is one element, with a lasting value or a shortcut. */
function setShortcut(node: CollectionNode, getters: Getters): Shortcut | undefined {
  const members: { readonly node: Node; readonly make: Shortcut }[] = [];
  for (const { getter, place } of membersOf(node, getters)) {
    const value = getter.lastingValue;
    const make = value === undefined ? getter.shortcut : () => value;
    if (!make || place.spread) return;
    members.push({ node: getter.node, make });
  }
  return () => {
    const set = new Set();
    for (const { node, make } of members) {
      try {
        set.add(make());
      } catch (error) {
        throw failure(node, error);
      }
    }
    return set;
  };
}
