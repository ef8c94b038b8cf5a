import { invalid } from "./support/arguments.ts";

// This is an alias, because an interface is not assignable to a type with an index signature, such
// as Redux's `UnknownAction`.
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
 * Selects actions: by one type, by an array of types, or by a predicate. If the predicate is a type
 * guard, the selected actions have its narrower type.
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

/**
 * Checks a trigger, and converts it to a `Filter`. A caller that also accepts other things than a
 * trigger, as `take` does, passes `subject` and `expected` to word the error.
 */
export function toFilter(
  attempt: string,
  trigger: unknown,
  subject = "a trigger",
  expected = "a type, an array of types or a predicate",
): Filter {
  if (typeof trigger === "function") {
    assertNoCreator(attempt, trigger as Creator);
    return trigger as Filter;
  }
  const types = [trigger].flat();
  const at = types.findIndex((type) => typeof type !== "string");
  if (at < 0) return [...new Set(types as string[])];
  if (typeof types[at] !== "function") throw invalid(attempt, subject, trigger, expected);
  throw new TypeError(
    `Cannot ${attempt}: element ${at} of a trigger is a function: join them in one predicate`,
  );
}

/** An action creator of Redux Toolkit. An async thunk holds one creator for each outcome. */
interface Creator {
  readonly type?: unknown;
  readonly match?: unknown;
  readonly fulfilled?: Creator;
}

/**
 * Throws for `latest(added, …)`, where `added.match` was meant. Called as a predicate, an action
 * creator returns an action, and so would match everything. A function that is its own `match` is a
 * real predicate.
 */
function assertNoCreator(attempt: string, trigger: Creator): void {
  const { type, match } = trigger.fulfilled ?? trigger;
  if (typeof type !== "string" || typeof match !== "function" || match === trigger) return;
  const member = trigger.fulfilled ? "fulfilled.match" : "match";
  throw new TypeError(`Cannot ${attempt}: a trigger is an action creator: pass its ${member}`);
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
