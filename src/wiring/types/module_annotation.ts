// The type of a module, and the annotation that the compiler holds it to.

import type { Binding } from "../binding.ts";
import type { Provided } from "./inference.ts";
import type { UnmetNeeds } from "./unmet_needs.ts";

/**
 * The annotation for a module that a library exports. `Provides` and `Needs` are the names of
 * tokens. The compiler refuses it if the module does not provide a name that it lists, or has a
 * need that it neither meets nor lists. Private tokens go unlisted.
 *
 * @category Modules
 * @example
 * ```ts
 * import { defineModule, type Module, singleton, type Token, token } from "@sheaf/sheaf";
 *
 * export const Log: Token<(line: string) => void, "Log"> = token("Log").of();
 * export const Send: Token<(to: string) => void, "Send"> = token("Send").of();
 *
 * export const mail: Module<[host: string], "Send", "Log"> = defineModule("mail", (host) => [
 *   singleton(Send, [Log], (log) => (to) => log(`Sending to ${to} through ${host}`)),
 * ]);
 * ```
 */
export interface Module<
  Args extends unknown[] = [],
  Provides extends string = never,
  Needs extends string = never,
> {
  /** Gives the module's bindings. */
  (...args: Args): ModuleBinding<Provides, Needs>[];
  /** Refuses a plain function, which the compiler could not hold to the annotation. */
  readonly length: 0 | "Wrap the function in defineModule";
  /** @ignore For the compiler only; absent at run time. */
  readonly "~provides"?: { readonly check: (name: Provides) => void };
  /** @ignore For the compiler only; absent at run time. */
  readonly "~needs"?: { readonly check: (listed: Record<Needs, true>) => void };
}

/**
 * A binding of an annotated module. Any binding fits it, and it stands for the whole annotation.
 *
 * @internal
 */
export interface ModuleBinding<Provides extends string, Needs extends string> extends Binding {
  /** @ignore For the compiler only; absent at run time. */
  readonly "~module"?: { readonly provides: Provides; readonly needs: Needs };
}

/**
 * What `defineModule` returns: a function from `Args` to the bindings `B`.
 *
 * A `Module` checks its other members strictly. They are loose enough that a plain function, or
 * another module, fits this type whenever the bindings do.
 *
 * @internal
 */
export interface DefinedModule<Args extends unknown[], B> {
  /** Gives the module's bindings. */
  (...args: Args): B[];
  /** Always 0. */
  readonly length: Arity.Zero;
  /** @ignore For the compiler only; absent at run time. */
  readonly "~provides"?: { check(name: Provided<B>): void };
  /** @ignore For the compiler only; absent at run time. */
  readonly "~needs"?: NeedCheck<UnmetNeeds<B>> | { check(listed: unknown): void };
}

/**
 * Any number fits a member of an enum, yet that member fits the literal 0.
 *
 * @internal
 */
declare enum Arity {
  Zero = 0,
}

/**
 * For each need, what a list of needs must have.
 *
 * @internal
 */
type NeedCheck<N> = N extends string ? { check(listed: Listing<N>): void } : never;

/** A need that `firstOf` writes as `A | B` may be listed whole, or by one of its alternatives. */
type Listing<N extends string> =
  | Record<N, true>
  | (N extends `${infer A} | ${infer B}` ? Record<A, true> | Listing<B> : never);
