// The inputs of a scope.

import { type BindingData, createBinding } from "./binding_data.ts";
import { createPlace } from "./place_data.ts";
import { type TokenData, toTokens } from "./token.ts";

export function toInputs(inputs: unknown, attempt: string): TokenData[] {
  return toTokens(inputs, attempt, "input", "token");
}

/** The bindings that stand for a scope's inputs. They must come first in its plan. */
export function inputBindings(inputs: readonly TokenData[]): BindingData[] {
  return inputs.map((token) => createBinding("input", [createPlace(token)], undefined));
}
