/**
 * What a `dispose` option is given: the factory's result `R`, except that an empty array, whose
 * type is `never[]`, has the elements of the target's type `T`.
 *
 * While either type is generic, the compiler takes `Target` for `unknown`, and so this for `R`.
 *
 * @internal
 */
export type InstanceOf<R, T> = [R, T] extends [infer Result, infer Target]
  ? unknown extends Target ? R : Filled<Result, Target>
  : R;

type Filled<R, T> = IsEmptyArray<R> extends true ? ElementOf<T>[]
  : true extends { [K in keyof R]: IsEmptyArray<R[K]> }[keyof R]
    ? { [K in keyof R]: IsEmptyArray<R[K]> extends true ? ElementOf<FieldOf<T, K>>[] : R[K] }
  : R;

type IsEmptyArray<R> = unknown extends R ? false
  : [R, never[]] extends [never[], R] ? true
  : false;

type ElementOf<T> = T extends Iterable<infer E> ? E : never;

type FieldOf<T, K> = T extends unknown ? T[K & keyof T] : never;
