// The type of a module, and the `Module` annotation against which the compiler checks a module.

import type { Binding } from "../binding.ts";
import type { Provided } from "./inference.ts";
import type { UnmetNeeds } from "./unmet_needs.ts";

/**
 * The annotation for a module that a library exports. `Provides` and `Needs` are the names of
 * tokens. It is a compile error if the module does not bind a name in `Provides`, or depends on a
 * name that it neither binds nor lists in `Needs`. Private tokens need not be listed.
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
  /** Rejects a plain function, which the compiler could not check against the annotation. */
  readonly length: 0 | "Wrap the function in defineModule";
  /** @ignore For the compiler only; absent at run time. */
  readonly "~provides"?: { readonly check: (name: Provides) => void };
  /** @ignore For the compiler only; absent at run time. */
  readonly "~needs"?: { readonly check: (listed: Record<Needs, true>) => void };
}

/**
 * A binding of an annotated module. Any binding is assignable to it, and it carries the names of
 * the whole annotation.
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
 * The members besides the call exist so that `Module` can check them. They are loose enough that a
 * plain function, or another module, is assignable to this type whenever its bindings are.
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
 * An enum, because any `number` is assignable to its member, and that member to the literal `0`. So
 * a plain function is assignable to `DefinedModule`, and `DefinedModule` to `Module`, but a plain
 * function is not assignable to `Module`.
 *
 * @internal
 */
declare enum Arity {
  Zero = 0,
}

/**
 * For each name `N` that a module needs, a check that the annotation's `Needs` lists it.
 *
 * @internal
 */
type NeedCheck<N> = N extends string ? { check(listed: Listing<N>): void } : never;

/** A need that `firstOf` writes as `A | B` may be listed whole, or by one of its alternatives. */
type Listing<N extends string> =
  | Record<N, true>
  | (N extends `${infer A} | ${infer B}` ? Record<A, true> | Listing<B> : never);
