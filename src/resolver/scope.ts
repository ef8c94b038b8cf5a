import { type BindingData, inputBindings, toInputs } from "../wiring/binding_data.ts";
import type { Dependency, ScopeData } from "../wiring/dependency.ts";
import { type Bindings, flatten } from "../wiring/module.ts";
import { type AnyToken, type TokenData, toTokens } from "../wiring/token.ts";
import type { Flat, NeedsOf, Provided, ValuesOf } from "../wiring/types/inference.ts";
import type { UnmetNeeds } from "../wiring/types/unmet_needs.ts";
import type { Resolver } from "./resolver.ts";

/**
 * Asks for the function that `resolver.scope` would return, so that a router or a job queue can
 * open scopes. The scopes are children of the resolver that declares the consumer. `bindings` are
 * checked when that resolver is created.
 *
 * `uses` lists the parent's tokens that the consumer will `get` from a scope. Nothing is built
 * until a scope is opened, so a binding in the scope may depend on the service that opens it.
 *
 * @category Dependencies
 * @example
 * ```ts
 * import { createResolver, scope, singleton, token } from "@sheaf/sheaf";
 * import { assertEquals } from "@std/assert";
 *
 * const User = token("User").of<string>();
 * const Greeting = token("Greeting").of<string>();
 * const Greet = token("Greet").of<(user: string) => Promise<string>>();
 *
 * const session = () => [singleton(Greeting, [User], (user) => `Hello, ${user}`)];
 * await using app = createResolver([
 *   singleton(Greet, [scope([User], session())], (open) => async (user) => {
 *     await using each = open(user);
 *     return each.get(Greeting);
 *   }),
 * ]);
 * assertEquals(await app.get(Greet)("guest"), "Hello, guest");
 * ```
 */
export function scope<
  const I extends readonly { readonly kind: "token"; readonly name: string }[],
  const B extends Bindings,
  const U extends readonly AnyToken[] = [],
>(inputs: I, bindings: B, uses?: U): Dependency<
  (...values: ValuesOf<I>) => Resolver<I[number]["name"] | Provided<Flat<B>> | NeedsOf<U[number]>>,
  UnmetNeeds<Flat<B>, I[number]["name"], NeedsOf<U[number]>>
> {
  const attempt = "call scope";
  const tokens = toInputs(inputs, attempt);
  const all = inputBindings(tokens).concat(flatten(bindings, attempt));
  const used = new Set(toTokens(uses === undefined ? [] : uses, attempt, "use"));
  const bound = tokensOf(all);
  const provided = tokensOf(all.filter(({ lifetime }) => lifetime !== "decorator"));
  const needs = [...used].filter((token) => !provided.has(token));
  const data: ScopeData = {
    kind: "scope",
    inputs: tokens,
    bindings: all,
    listed: bindings,
    needs,
    offers: [...new Set([...needs, ...bound])],
  };
  return all.some(({ drain }) => drain) ? hideFromOlderCopies(data) : data;
}

/**
 * An older copy of this package would ignore a `drain`, and so lose work. It does not check the
 * format of the bindings inside a scope, so the field that it reads them from must throw.
 */
function hideFromOlderCopies(data: ScopeData): ScopeData {
  return Object.defineProperty({ ...data, bindingsWithDrain: data.bindings }, "bindings", {
    enumerable: false,
    get(): never {
      throw new TypeError(
        "Cannot create scope: it has a drain, which this copy of Sheaf is too old to call " +
          "(it comes from a second copy of Sheaf, of another version: install only one)",
      );
    },
  });
}

function tokensOf(bindings: readonly BindingData[]): Set<TokenData> {
  return new Set(bindings.flatMap(({ places }) => places.map(({ token }) => token)));
}
