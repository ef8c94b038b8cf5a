import { wrongArgument } from "./arguments.ts";
import {
  type BindingData,
  createBinding,
  type DisposeOption,
  type Factory,
} from "./binding_data.ts";
import { isDependency, mentionsScope, notADependency } from "./dependency_data.ts";
import { mainPlace, type Places, showPlace } from "./place_data.ts";
import { isToken } from "./token.ts";

type Lifetime = Extract<BindingData, { source: Factory }>["lifetime"];

/** Called only when an argument is wrong, since it costs more than the binding does. */
function attemptOf(lifetime: Lifetime, places: Places): string {
  const verb = lifetime === "decorator" ? "decorate" : `bind ${lifetime}`;
  return `${verb} "${showPlace(mainPlace(places))}"`;
}

/** Checks the arguments of a binding that has a factory, and makes the binding. */
export function bindFactory(
  lifetime: Lifetime,
  places: Places,
  deps: unknown,
  factory: unknown,
  options?: { readonly dispose?: unknown },
): BindingData {
  if (!Array.isArray(deps)) {
    throw wrongArgument(attemptOf(lifetime, places), "the dependencies", "an array", deps);
  }
  let asksForScope = false;
  for (let i = 0; i < deps.length; i++) {
    const dep: unknown = deps[i];
    if (isToken(dep)) continue;
    if (!isDependency(dep)) {
      throw notADependency(attemptOf(lifetime, places), `the dependency at index ${i}`, dep);
    }
    asksForScope ||= mentionsScope(dep);
  }
  if (typeof factory !== "function") {
    throw wrongArgument(attemptOf(lifetime, places), "the factory", "a function", factory);
  }
  if (options !== undefined && typeof options !== "object") {
    throw wrongArgument(attemptOf(lifetime, places), "the options", "an object", options);
  }
  const dispose = options?.dispose;
  if (dispose !== undefined && dispose !== false && typeof dispose !== "function") {
    throw wrongArgument(attemptOf(lifetime, places), "dispose", "a function or false", dispose);
  }
  return createBinding(
    lifetime,
    places,
    factory as Factory,
    deps.slice(),
    dispose as DisposeOption,
    asksForScope,
  );
}
