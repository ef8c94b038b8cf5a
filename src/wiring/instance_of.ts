import type { Literal } from "./inference.ts";

/**
 * What a `dispose` option is given: the factory's result `R`, widened to the target's type `T`
 * where a first value such as `true`, `null` or `[]` says less than a member may come to hold.
 *
 * While either type is generic, the compiler takes `Target` for `unknown`, and so this for `R`.
 *
 * @internal
 */
export type InstanceOf<R, T> = [R, T] extends [infer Result, infer Target]
  ? unknown extends Target ? R : Instance<Result, Target>
  : R;

/** A result with nothing to widen keeps its own type, and with that its private members. */
type Instance<R, T> = IsEmptyArray<R> extends true ? ElementOf<T>[]
  : unknown extends R ? R
  : [R] extends [null | undefined] ? T
  : R extends object ? WithLeftOut<Members<R, T> extends Pick<R, keyof R> ? R : Members<R, T>, R, T>
  : R;

/** Only an object literal's members are first values. Those of a class or interface are declared. */
type Members<R, T> = {
  [K in keyof R]: IsEmptyArray<R[K]> extends true ? ElementOf<MemberOf<T, R, K>>[]
    : R extends Record<string, unknown> ? Widened<R[K], MemberOf<T, R, K>>
    : R[K];
};

type Widened<V, T> = unknown extends V ? V
  : [V] extends [null | undefined] ? V | T
  : [V] extends [boolean] ? V | Extract<T, boolean>
  : [V] extends [string] ? string extends T ? V : V | Extract<T, string>
  : [V] extends [number] ? number extends T ? V : V | Extract<T, number>
  : V extends Record<string, unknown> ? WithLeftOut<Members<V, T>, V, T>
  : V;

/** `Own`, with the optional members of `T` that the object literal `R` has left out. */
type WithLeftOut<Own, R, T> = R extends Record<string, unknown>
  ? [LeftOut<R, T>] extends [never] ? Own : Own & Pick<Fitting<T, R>, LeftOut<R, T>>
  : Own;

type LeftOut<R, T> = keyof Fitting<T, R> & Literal<Exclude<keyof Fitting<T, R>, keyof R>>;

/** Those members of the union `T` that `R` is one of. */
type Fitting<T, R> = T extends unknown ? [R] extends [T] ? T : never : never;

type MemberOf<T, R, K> = Fitting<T, R>[K & keyof Fitting<T, R>];

type IsEmptyArray<R> = unknown extends R ? false
  : [R, never[]] extends [never[], R] ? true
  : false;

type ElementOf<T> = T extends Iterable<infer E> ? E : never;
