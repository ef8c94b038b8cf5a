import { invalid } from "./support/arguments.ts";

// An interface would not fit a type with an index signature, such as Redux's `UnknownAction`.
/**
 * Something that happened: any object with a string `type`.
 *
 * @category Store
 */
export type Action = {
  /** What happened. */
  readonly type: string;
};

/**
 * Picks actions: by one type, by an array of types, or by a predicate. A type guard narrows.
 *
 * @category Effects
 */
export type Trigger<A extends Action> =
  | A["type"]
  | readonly A["type"][]
  | ((action: A) => boolean);

/**
 * The members of `A` that trigger `T` picks.
 *
 * @internal
 */
export type Matched<A extends Action, T> = T extends readonly (infer Type)[] ? OfType<A, Type>
  : T extends string ? OfType<A, T>
  : T extends ((action: A) => action is infer Guarded extends A) ? Guarded
  : T extends ((action: unknown) => action is infer Guarded) ? Narrowed<A, Guarded>
  : A;

/**
 * The members of `A` whose type may be `Type`.
 *
 * @internal
 */
type OfType<A extends Action, Type> = A extends unknown
  ? [Type & A["type"]] extends [never] ? never : A
  : never;

/**
 * The members of `A` that a type guard for `Guarded` lets through.
 *
 * @internal
 */
type Narrowed<A, Guarded> = [Extract<A, Guarded>] extends [never] ? A & Guarded
  : Extract<A, Guarded>;

/** A trigger as it is at run time: distinct types, or a predicate. */
export type Filter = readonly string[] | ((action: Action) => unknown);

export function isTrigger(value: unknown): value is Filter | string {
  return typeof value === "function" || [value].flat().every((type) => typeof type === "string");
}

export function toFilter(attempt: string, trigger: unknown): Filter {
  if (!isTrigger(trigger)) {
    throw invalid(attempt, "a trigger", trigger, "a type, an array of types or a predicate");
  }
  return typeof trigger === "function" ? trigger : [...new Set([trigger].flat())];
}

export function isAction(value: unknown): value is Action {
  return typeof value === "object" && typeof (value as Action | null)?.type === "string";
}

/** The error for dispatching something that is no action. */
export function notAnAction(value: unknown): TypeError {
  if (typeof value !== "object" || value === null || "then" in value) {
    return invalid("dispatch", "an action", value, 'an object with a string "type"');
  }
  const { type } = value as Partial<Action>;
  if (type === undefined) return new TypeError('Cannot dispatch: the action\'s "type" is missing');
  return invalid("dispatch", 'the action\'s "type"', type, "a string");
}
