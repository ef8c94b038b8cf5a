// The compile-time check for missing bindings.
//
// A binding's type carries the token names that it provides, the names that it needs, and its
// *roles*, such as `override Db` or `fallback Db`. The check compares unions of those names. It
// never recurses over a tuple, which keeps its cost linear in the number of bindings.

import type { Binding } from "../binding.ts";
import type { Flat, Literal, Provided } from "./inference.ts";

/** The names that the bindings `B` have in one role. For `override Db`, that is `Db`. */
type InRole<B, Role extends string> = B extends Binding<string, string, infer R>
  ? R extends `${Role} ${infer Name}` ? Name : never
  : never;

/** The names that bindings provide other than as fallbacks. */
type Firm<B> = B extends unknown ? Exclude<Provided<B>, InRole<B, "fallback">> : never;

/**
 * The bindings that nothing replaces, whose needs must be met. A binding is replaced if its name is
 * `Overridden`, or if it is a fallback for a name that is `Bound`. An override has the role
 * `override X`, which is in turn the name that `override(override(X))` overrides.
 */
type Standing<B, Overridden, Bound> = B extends Binding<infer P, string, infer Roles> ? [
    | Extract<Exclude<P | Extract<Roles, `override ${string}`>, InRole<B, "override">>, Overridden>
    | Extract<InRole<B, "fallback">, Bound>,
  ] extends [never] ? B
  : never
  : never;

/** The bindings in `B` that nothing replaces, in a resolver that inherits `Names`. */
type StandingIn<B, Names> = Standing<B, InRole<B, "override">, Names | Firm<B>>;

type Needed<B> = B extends Binding<string, infer N> ? Literal<N> : never;

/**
 * Whether `Names` holds one of the alternatives in `N`, which `firstOf` writes as `A | B`.
 *
 * @internal
 */
type Met<N, Names> = N extends Names ? true
  : N extends `${infer A} | ${infer B}` ? A extends Names ? true : Met<B, Names>
  : false;

/**
 * The needs in `N` that `Names` does not meet.
 *
 * @internal
 */
export type Unmet<N, Names> = N extends string ? Met<N, Names> extends true ? never : N : never;

/**
 * The names that the bindings `B` need, or that `More` lists, and that neither `B` nor `Names` has.
 *
 * @internal
 */
export type UnmetNeeds<B, Names = never, More = never> = Unmet<
  Needed<StandingIn<B, Names>> | More,
  Names | Provided<B>
>;

/**
 * `unknown` if `Names` meets every need. Otherwise a type that no argument has, whose keys the
 * compiler's error shows. The first test repeats the third, in a form that can pass while `Names`
 * is generic.
 *
 * @internal
 */
export type Meets<Needs, Names> = [Needs] extends [Names] ? unknown
  : string extends Names ? unknown
  : [Unmet<Needs, Names>] extends [never] ? unknown
  : { [N in Unmet<Needs, Names> as `Missing binding: ${N}`]: never };

/** Any one member of a union. */
type OneOf<U> = (U extends unknown ? (make: () => U) => void : never) extends
  (make: infer Overloads) => void ? Overloads extends () => infer Last ? Last : never
  : never;

/** The names of the bindings in `B` that need `N`. */
type ConsumersOf<B, N> = B extends unknown
  ? N extends Needed<B> ? Provided<B> | InRole<B, "decorate" | "module"> : never
  : never;

/** The text of the error for each missing name in `N`, with one of its consumers. */
type Complaint<B, N> = N extends string
  ? [ConsumersOf<B, N>] extends [never] ? `Missing binding: ${N}`
  : `Missing binding: ${N}, needed by ${OneOf<ConsumersOf<B, N>> & string}`
  : never;

/**
 * `T`, except that the compiler takes it for `never` while `T` is generic. A helper that passes on
 * bindings which it does not know then compiles, and leaves them to the check at run time.
 */
type IfKnown<T> = [T] extends [infer Known] ? unknown extends Known ? never : Known : never;

type Verdict<B, Names> = [Needed<B>] extends [Names] ? unknown
  : [IfKnown<Needed<B>>] extends [never] ? unknown
  : [Unmet<Needed<B>, Names>] extends [never] ? unknown
  : Complaint<B, Unmet<Needed<B>, Names>>;

/**
 * The type of `this` for a call that makes a resolver from the bindings `B` and inherits `Names`.
 * It is `unknown` if nothing is missing, and otherwise the text that the compiler's error then
 * shows.
 *
 * @internal
 */
export type Complete<B, Names> = Verdict<StandingIn<Flat<B>, Names>, Names | Provided<Flat<B>>>;

/**
 * Makes a `Resolver<"Db" | "Log">` assignable to a `Resolver<"Db">`, but not the reverse. If
 * `Names` is `string` this type is empty, so an unchecked resolver is assignable both ways.
 *
 * @internal
 */
export type Bound<Names extends string> = {
  readonly [_ in string extends Names ? never : "names"]?: Record<Names, true>;
};
