import type { Flat, Literal, Provided } from "./inference.ts";
import type { Bindings } from "./module.ts";

/**
 * The type of `this` for `checked`: `unknown`, or the text that the compiler's error then shows.
 *
 * @internal
 */
export type Checkable<B> = true extends HasAny<B>
  ? "Not checked: a binding or a module has the type any"
  : AllLiteral<Provided<Flat<B>>>;

type AllLiteral<Names> = [Names] extends [Literal<Names>] ? unknown
  : "Not checked: a module is annotated as Bindings, or a bound token's name is not a literal";

type HasAny<B> = 0 extends 1 & B ? true
  : Bindings extends B ? false
  : B extends readonly (infer E)[] ? HasAny<E>
  : false;

/**
 * Returns `bindings`, and does not compile if they would turn the compile-time check off. One
 * `Bindings` annotation does that in silence, and so does one `any`, or one bound token without a
 * literal name.
 *
 * @example
 * ```ts
 * import { type Bindings, checked, token, value } from "@sheaf/sheaf";
 *
 * const Port = token("Port").of<number>();
 * const inferred = () => [value(Port, 80)];
 * const annotated = (): Bindings => [value(Port, 80)];
 *
 * checked(inferred());
 * // @ts-expect-error: Not checked: a module is annotated as Bindings
 * checked(annotated());
 * ```
 */
export function checked<const B extends Bindings>(
  this: Checkable<B>,
  bindings: B,
): B {
  return bindings;
}
