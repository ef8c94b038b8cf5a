// Makes the functions that deferred dependencies give.

import type { DeferredNode, ScopeNode } from "../plan/node.ts";
import { membersOf } from "./collect.ts";
import type { Container } from "./container.ts";
import type { Getter } from "./getter.ts";
import type { Getters } from "./getters.ts";
import type { Maker } from "./maker.ts";
import { DISPOSED } from "./phase.ts";
import { getAfterStarts } from "./request.ts";
import { OUT_OF_REACH, refuse } from "./resolve_error.ts";

export function provide(getter: Getter, container: Container): () => unknown {
  function get(): unknown {
    if (container.phase() === DISPOSED) throw refuse(getter.node, OUT_OF_REACH);
    return getter.get(container);
  }
  // Most calls are for a built singleton, and this much is small enough for a caller to inline.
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

export function defer({ form, target }: DeferredNode, getters: Getters): Maker {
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

export function openScopes({ plan, scope }: ScopeNode): Maker {
  let getters: Getters | undefined;
  return (container) => {
    const parent = container.homeOf(plan);
    getters ??= parent.getters.forScopes(plan.scopePlan(scope));
    return getters.createOpener(parent, getters, scope.inputs);
  };
}
