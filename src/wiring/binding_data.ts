// Bindings as they are at run time, and when two of them count as one.

import { wrongArgument } from "./arguments.ts";
import type { Binding } from "./binding.ts";
import { type DependencyData, isDependency, mentionsScope, notADependency } from "./dependency.ts";
import { createPlace, mainPlace, type Places, showPlace } from "./place.ts";
import { isToken, nextId, type TokenData, toTokens } from "./token.ts";

// Two copies of this package may read each other's bindings. A copy refuses a format that it does
// not know, so add a format whenever the fields of a binding, place or dependency change their
// meaning.

export const FORMAT = 1;
/**
 * A binding with a `drain`. An older copy must refuse it, since ignoring the drain would lose work.
 */
export const FORMAT_WITH_DRAIN = 2;

export type Factory = (...args: unknown[]) => unknown;
export type Drain = (instance: unknown) => unknown;
export type DisposeOption = ((instance: unknown) => unknown) | false | undefined;

/** The position of a binding in the result of one call of a module. */
interface Listing {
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
  /** A binding from an older copy lacks this field. */
  readonly drain?: Drain | undefined;
  /** The name of the innermost module that returned it. */
  readonly module: string | undefined;
  /** For a copy made by a module or by `without`, the binding that the user made. */
  readonly original: BindingData | undefined;
  /** For a copy made by a module, the outermost call that returned it. */
  readonly listing: Listing | undefined;
}

export type SingletonData = Data<"singleton" | "asyncSingleton", Factory>;
type TransientData = Data<"transient" | "alias", Factory>;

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
  drain?: Drain,
): Data<Lifetime, Source> {
  return {
    kind: "binding",
    format: drain ? FORMAT_WITH_DRAIN : FORMAT,
    id: nextId(),
    lifetime,
    places,
    source,
    deps,
    asksForScope,
    dispose,
    drain,
    module: undefined,
    original: undefined,
    listing: undefined,
  };
}

type FactoryLifetime = Extract<BindingData, { source: Factory }>["lifetime"];

/**
 * The words for an error. They cost more to make than a binding, so they are made only when needed.
 */
function attemptOf(lifetime: FactoryLifetime, places: Places): string {
  const verb = lifetime === "decorator" ? "decorate" : `bind ${lifetime}`;
  return `${verb} "${showPlace(mainPlace(places))}"`;
}

/** Checks the arguments of a binding that has a factory, and makes the binding. */
export function bindFactory(
  lifetime: FactoryLifetime,
  places: Places,
  deps: unknown,
  factory: unknown,
  options?: { readonly dispose?: unknown; readonly drain?: unknown },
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
  const drain = options?.drain;
  if (drain !== undefined && typeof drain !== "function") {
    throw wrongArgument(attemptOf(lifetime, places), "drain", "a function", drain);
  }
  return createBinding(
    lifetime,
    places,
    factory as Factory,
    deps.slice(),
    dispose as DisposeOption,
    asksForScope,
    drain as Drain | undefined,
  );
}

/** The results of the module calls that have been met. */
export type KnownCalls = CallTrees<Listing["result"]>;

/**
 * Gives one object for all the bindings that are duplicates of `binding`. Those are its copies, and
 * the bindings at the same position in equal calls of its module, as in `[db("a"), db("a")]`.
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

export function toInputs(inputs: unknown, attempt: string): TokenData[] {
  return toTokens(inputs, attempt, "input", "token");
}

/** The bindings that stand for a scope's inputs. They must come first in its plan. */
export function inputBindings(inputs: readonly TokenData[]): BindingData[] {
  return inputs.map((token) => createBinding("input", [createPlace(token)], undefined));
}

/** Holds a value for each call of a module: by the module, and then by each argument. */
export interface CallTree<V> {
  value?: V | undefined;
  next?: Map<unknown, CallTree<V>>;
}

/** A tree that takes new calls, and the trees of ancestors, which are only read. */
type CallTrees<V> = readonly [own: CallTree<V>, ...inherited: CallTree<V>[]];

/** Arguments are compared as by `Object.is`, which tells -0 from 0. A `Map` does not. */
function keyOf(part: unknown): unknown {
  return Object.is(part, -0) ? Symbol.for("-0") : part;
}

/** The branch of `tree` for a call, which is added if there is none. */
export function branchOf<V>(tree: CallTree<V>, call: readonly unknown[]): CallTree<V> {
  let branch = tree;
  for (const part of call) {
    branch.next ??= new Map();
    const next = branch.next.get(keyOf(part)) ?? {};
    branch.next.set(keyOf(part), next);
    branch = next;
  }
  return branch;
}

function lookUp<V>(tree: CallTree<V>, call: readonly unknown[]): V | undefined {
  let branch: CallTree<V> | undefined = tree;
  for (const part of call) branch = branch?.next?.get(keyOf(part));
  return branch?.value;
}

/** What one of `trees` holds for a call. If none has it, `result` is recorded and returned. */
function firstResult<V>(trees: CallTrees<V>, call: readonly unknown[], result: V): V {
  for (const tree of trees) {
    const known = lookUp(tree, call);
    if (known) return known;
  }
  branchOf(trees[0], call).value = result;
  return result;
}
