// `without`, which removes bindings from a list before a resolver is made from it.

import { show } from "./arguments.ts";
import type { Binding } from "./binding.ts";
import { type BindingData, identityOf, type KnownCalls } from "./binding_data.ts";
import { type Bindings, flatten, isBinding } from "./module.ts";
import { isNonEmpty, mainPlace, ownerOf, showPlace, toSinglePlace } from "./place.ts";
import type { Place } from "./target.ts";
import { type AnyToken, isToken, namesakeHint, type TokenData } from "./token.ts";
import type { Flat } from "./types/inference.ts";

/**
 * The bindings `B`, with no dependencies for those that `What` may remove. The compiler cannot tell
 * whether a binding really goes, so it stops checking that binding's dependencies.
 *
 * @internal
 */
export type Without<B, What> = B extends Binding<infer P, string, infer Roles>
  ? [Extract<P | Decorating<Roles>, NamesIn<What>>] extends [never] ? B : Binding<P, never, Roles>
  : never;

/**
 * The roles of decorators among `Roles`.
 *
 * @internal
 */
type Decorating<Roles> = Extract<Roles, `decorate ${string}`>;

/**
 * The names that `What` may remove, and the roles of the decorators that go with them.
 *
 * @internal
 */
type NamesIn<What> = What extends AnyToken ? What["name"] | `decorate ${What["name"]}`
  : What extends Place<never, infer Name> ? Name | `decorate ${Name}`
  : What extends Binding<infer P, string, infer Roles> ? P | Decorating<Roles>
  : never;

/** The key of a pattern that removes a whole binding or token, and not one map entry. */
const WHOLE = /* @__PURE__ */ Symbol();

/** What one argument of `without` asks to remove. */
interface Pattern {
  /** A binding or a token. */
  readonly subject: object;
  readonly key: unknown;
  /** How a message names the pattern. */
  readonly name: string;
  readonly binding?: BindingData;
  readonly token?: TokenData;
}

function toPattern(what: unknown, index: number, calls: KnownCalls): Pattern {
  if (isToken(what)) return { subject: what, key: WHOLE, name: show(what.name), token: what };
  if (isBinding(what)) {
    const name = `the binding of ${showPlace(mainPlace(what.places))}`;
    return { subject: identityOf(what, calls), key: WHOLE, name, binding: what };
  }
  const place = toSinglePlace(what, "call without", `the argument at index ${index + 1}`);
  return { subject: place.token, key: place.key, name: showPlace(place), token: place.token };
}

/** Finds patterns by their subject and key, and remembers which of them have been found. */
class Matcher {
  readonly #wasMatched = new Map<object, Map<unknown, boolean>>();

  constructor(patterns: readonly Pattern[]) {
    for (const { subject, key } of patterns) {
      const keys = this.#wasMatched.get(subject) ?? new Map();
      keys.set(key, false);
      this.#wasMatched.set(subject, keys);
    }
  }

  matches(subject: object, key: unknown): boolean {
    const keys = this.#wasMatched.get(subject);
    if (!keys) return false;
    const hits = [WHOLE, key].filter((each) => keys.has(each));
    for (const hit of hits) keys.set(hit, true);
    return hits.length > 0;
  }

  hasMatched({ subject, key }: Pattern): boolean {
    return this.#wasMatched.get(subject)?.get(key) === true;
  }
}

/** What is left of a binding: all of it, a copy with fewer places, or nothing. */
function remainderOf(
  binding: BindingData,
  matcher: Matcher,
  calls: KnownCalls,
): BindingData | undefined {
  const original = binding.original ?? binding;
  const places = binding.places.filter(({ token, key }) => !matcher.matches(token, key));
  const owner = ownerOf(binding.places);
  const matchesWhole = [original, identityOf(binding, calls)].map((each) =>
    matcher.matches(each, WHOLE)
  );
  if (matchesWhole.includes(true) || !isNonEmpty(places)) return;
  if (owner && !places.includes(owner)) return;
  return places.length < binding.places.length ? { ...binding, places, original } : binding;
}

/** The hint for a binding that matches nothing, if `all` has a binding that looks the same. */
function whyUnmatched(
  { places, module, listing }: BindingData,
  all: readonly BindingData[],
): string {
  const hasTwin = all.some((each) =>
    each.module === module && mainPlace(each.places).token === mainPlace(places).token
  );
  if (!hasTwin) return "";
  if (!listing) return " (each call makes new bindings: pass the listed one, or use defineModule)";
  const hasObject = listing.call.slice(1).some((argument) => Object(argument) === argument);
  return hasObject
    ? " (two object literals are different arguments: give both calls the same object)"
    : "";
}

function hasNamesake(token: TokenData, all: readonly BindingData[]): boolean {
  return all.flatMap(({ places }) => places)
    .some((place) => place.token !== token && place.token.name === token.name);
}

/**
 * Returns a copy of `bindings` without the given bindings, tokens and `intoMap` entries.
 *
 * A binding may have several targets. Naming its first token, or its first map entry if it has no
 * token, removes the whole binding. Naming another of its targets removes only that target.
 *
 * @throws {TypeError} If something in `what` matches nothing.
 *
 * @category Modules
 * @example
 * ```ts
 * import { createResolver, intoSet, token, value, without } from "@sheaf/sheaf";
 * import { assertEquals } from "@std/assert";
 *
 * const Csv = token("Csv").of<string>();
 * const Formats = token("Formats").setOf<string>();
 * const formats = [value([Csv, intoSet(Formats)], "csv"), value(intoSet(Formats), "json")];
 * assertEquals([...createResolver(without(formats, Csv)).get(Formats)], ["json"]);
 * ```
 */
export function without<
  const B extends Bindings,
  What extends readonly (Binding | AnyToken | Place<never>)[],
>(bindings: B, ...what: What): Without<Flat<B>, What[number]>[] {
  // Equal calls of a module count as one, so their bindings match each other.
  const calls: KnownCalls = [{}];
  const patterns = what.map((each, index) => toPattern(each, index, calls));
  const matcher = new Matcher(patterns);
  const all = flatten(bindings, "call without");
  const kept = all.flatMap((each) => remainderOf(each, matcher, calls) ?? []);
  const unmatched = patterns.find((pattern) => !matcher.hasMatched(pattern));
  if (!unmatched) return kept as never;
  const { binding, token } = unmatched;
  let reason = binding ? whyUnmatched(binding, all) : "";
  if (token && hasNamesake(token, all)) reason = ` (${namesakeHint(token)})`;
  throw new TypeError(
    `Cannot call without: ${unmatched.name} matches nothing in the bindings${reason}`,
  );
}
