// What a policy takes as a handler, and what the compiler says of one that does not fit.

import type { Action, Matched } from "./action.ts";
import type { EffectContext } from "./effect.ts";

/**
 * Any function of an action and a context. `Fits` judges its result, in fewer words than the
 * compiler would. The first half is here so that what a generator yields keeps its literal types.
 *
 * @internal
 */
export type Handler<S, A extends Action, T> =
  | ((action: Matched<A, T>, context: EffectContext<S, A>) => AsyncIterable<A>)
  | ((action: Matched<A, T>, context: EffectContext<S, A>) => void);

/**
 * Lets an annotated handler supply `S` and `A` where the place of its policy does not.
 *
 * @internal
 */
export type Supplying<S, A extends Action> = (
  action: never,
  context: EffectContext<S, A>,
) => unknown;

/**
 * The type of `this` for a policy with the handler `H`: `unknown`, or the text that the compiler's
 * error then shows.
 *
 * @internal
 */
export type Fits<H, A extends Action> = [Faults<H, A>] extends [never] ? unknown
  : [IfKnown<Faults<H, A>>] extends [never] ? unknown
  : Faults<H, A>;

/** `T`, except that the compiler takes it for `never` while `T` is generic. */
type IfKnown<T> = [T] extends [infer Known] ? unknown extends Known ? never : Known : never;

type Faults<H, A extends Action> = H extends (...args: never) => infer Result
  ? unknown extends Result ? never
  : Result extends AsyncIterable<infer Yielded>
    ? [Yielded] extends [A] ? never : WrongYield<Yielded, A>
  : WrongResult<Awaited<Result>>
  : never;

/** A `Response` and a `Blob` have a `type` too, but nobody means them as actions. */
type WrongResult<Result> = unknown extends Result ? never
  : Result extends { readonly arrayBuffer: unknown } ? never
  : Result extends Action | Generator | AsyncGenerator
    ? "Wrong handler: to dispatch, yield from an async function*"
  : never;

type WrongYield<Yielded, A extends Action> = Yielded extends A ? never
  : Yielded extends Action
    ? string extends Exclude<Yielded["type"], A["type"]>
      ? "Wrong yield: its type is any string, so annotate the helper or constant that it comes from"
    : WrongAction<Yielded, Yielded["type"], A>
  : "Wrong yield: not an action";

type WrongAction<Yielded, Type extends string, A extends Action> = Type extends A["type"]
  ? `Wrong yield: ${Type} ${WrongMembers<Yielded, Matched<A, Type>>}`
  : `Wrong yield: no action has the type ${Type}`;

type WrongMembers<Yielded, Expected> = OrElse<
  { [K in keyof Expected & string]: WrongMember<Yielded, Expected, K> }[Payload<Expected>],
  "does not fit its type"
>;

type Payload<A> = Exclude<keyof A & string, "type">;

type WrongMember<Yielded, Expected, K extends keyof Expected & string> = Yielded extends
  Pick<Expected, K> | Record<K, Expected[K]> ? never
  : Yielded extends Record<K, unknown> ? `has the wrong type of ${K}`
  : Expected extends Record<K, unknown> ? `lacks ${K}`
  : never;

type OrElse<T, Otherwise> = [T] extends [never] ? Otherwise : T;
