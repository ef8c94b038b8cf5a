// Bindings as they are at run time.

import type { Binding } from "./binding.ts";
import { type CallTrees, firstResult } from "./call_tree.ts";
import type { DependencyData } from "./dependency_data.ts";
import type { Places } from "./place_data.ts";
import { nextId } from "./token.ts";

/** Must rise whenever the fields of a binding, place or dependency change their meaning. */
export const FORMAT = 1;

export type Factory = (...args: unknown[]) => unknown;
export type DisposeOption = ((instance: unknown) => unknown) | false | undefined;

/** Where a binding stands in the result of one call of a module. */
export interface Listing {
  /** The module, then its arguments. */
  readonly call: readonly unknown[];
  readonly result: readonly BindingData[];
  readonly index: number;
  /** The binding that the module's function put there. */
  readonly listed: BindingData;
}

interface Data<Lifetime extends string, Source> extends Binding<never, never, never> {
  /** Tells whether a binding from a second copy of this package can be read. */
  readonly format: number;
  readonly id: number;
  readonly lifetime: Lifetime;
  readonly places: Places;
  /** What its value comes from. */
  readonly source: Source;
  readonly deps: readonly DependencyData[];
  readonly asksForScope: boolean;
  readonly dispose: DisposeOption;
  /** The name of the innermost module that returned it. */
  readonly module: string | undefined;
  /** For a copy made by a module or by `without`, the binding that the user made. */
  readonly original: BindingData | undefined;
  /** For a copy made by a module, the outermost call that returned it. */
  readonly listing: Listing | undefined;
}

export type SingletonData = Data<"singleton" | "asyncSingleton", Factory>;
export type TransientData = Data<"transient" | "alias", Factory>;

export type BindingData =
  | SingletonData
  | TransientData
  | Data<"value", unknown>
  // Its factory is given the value that it wraps, and then its dependencies.
  | Data<"decorator", Factory>
  // Its source is a number of milliseconds.
  | Data<"stopTimeout", number>
  // An argument of a scope.
  | Data<"input", undefined>
  // Belongs to another resolver. Only the code that builds values knows what its source is.
  | Data<"import", object>;

export function createBinding<Lifetime extends BindingData["lifetime"], Source>(
  lifetime: Lifetime,
  places: Places,
  source: Source,
  deps: readonly DependencyData[] = [],
  dispose?: DisposeOption,
  asksForScope = false,
): Data<Lifetime, Source> {
  return {
    kind: "binding",
    format: FORMAT,
    id: nextId(),
    lifetime,
    places,
    source,
    deps,
    asksForScope,
    dispose,
    module: undefined,
    original: undefined,
    listing: undefined,
  };
}

/** The results of the module calls that have been met. */
export type KnownCalls = CallTrees<Listing["result"]>;

/**
 * The one binding that stands for `binding` and all that count as the same: its copies, and the
 * bindings in its position in equal calls of its module.
 */
export function identityOf(binding: BindingData, calls: KnownCalls): BindingData {
  let current = binding;
  while (current.listing) {
    const { call, result, index, listed } = current.listing;
    // A module that depends on more than its arguments may have returned fewer the first time.
    current = firstResult(calls, call, result)[index] ?? listed;
  }
  return current.original ?? current;
}
