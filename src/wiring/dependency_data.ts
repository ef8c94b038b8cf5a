// Dependencies as they are at run time.

import { type Unchecked, wrongArgument } from "./arguments.ts";
import type { BindingData } from "./binding_data.ts";
import { isToken, type TokenData } from "./token.ts";

export type DeferredKind = "provider" | "lazy" | "asyncProvider" | "providerMap";

export interface ScopeData {
  readonly kind: "scope";
  readonly inputs: readonly TokenData[];
  /** Those of the inputs first. */
  readonly bindings: readonly BindingData[];
  /** The bindings in the arrays that the user gave. */
  readonly listed: unknown;
  /** The tokens that the consumer uses and the scope does not bind, which must be inherited. */
  readonly needs: readonly TokenData[];
  /** Every token that the consumer may get from the scope. */
  readonly offers: readonly TokenData[];
}

export type DependencyData =
  | TokenData
  | { readonly kind: "optional"; readonly dep: DependencyData }
  | { readonly kind: "firstOf"; readonly dep: DependencyData; readonly otherwise: DependencyData }
  | { readonly kind: DeferredKind; readonly dep: DependencyData }
  | ScopeData
  | { readonly kind: "disposalSignal" };

const OTHER_KINDS: readonly unknown[] = [
  "optional",
  "firstOf",
  "provider",
  "lazy",
  "asyncProvider",
  "providerMap",
  "scope",
  "disposalSignal",
];

export function isDependency(value: unknown): value is DependencyData {
  return isToken(value) || OTHER_KINDS.includes((value as Unchecked)?.kind);
}

/** Returns `value` if it is a dependency. */
export function toDependency(
  value: unknown,
  attempt: string,
  position = "the dependency",
): DependencyData {
  if (isDependency(value)) return value;
  throw notADependency(attempt, position, value);
}

export function notADependency(attempt: string, position: string, value: unknown): TypeError {
  return wrongArgument(attempt, position, "a token or a dependency", value);
}

/** What a message calls a dependency. */
export function nameOfDependency(dep: DependencyData): string {
  if (isToken(dep)) return dep.name;
  if (dep.kind === "firstOf") return nameOfDependency(dep.otherwise);
  return "dep" in dep ? nameOfDependency(dep.dep) : dep.kind;
}

/** Whether a scope stands anywhere in `dep`. */
export function mentionsScope(dep: DependencyData): boolean {
  if (dep.kind === "firstOf" && mentionsScope(dep.otherwise)) return true;
  return "dep" in dep ? mentionsScope(dep.dep) : dep.kind === "scope";
}
