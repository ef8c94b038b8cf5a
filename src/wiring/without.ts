import { show, type Unchecked } from "./arguments.ts";
import type { Binding, Recipe } from "./binding.ts";
import type { Flat, Provided } from "./inference.ts";
import { type Bindings, flatten } from "./module.ts";
import { mainPlace, ownerOf, type Place, showPlace, toSinglePlace } from "./target.ts";
import { type AnyToken, isToken } from "./token.ts";

/**
 * The bindings `B`, less the needs of those that `What` may remove.
 *
 * @internal
 */
export type Without<B, What> = B extends Binding<infer P, string, infer Roles>
  ? [Extract<P, NamesIn<What>>] extends [never] ? B : Binding<P, never, Roles>
  : never;

type NamesIn<What> = What extends AnyToken ? What["name"]
  : What extends Place<never, infer Name> ? Name
  : Provided<What>;

/** Stands for the key when a whole binding or token is to go. */
const WHOLE = Symbol();

/** What an argument of `without` matches, and its name for a message. */
function toPattern(what: unknown, index: number): [subject: object, key: unknown, name: string] {
  if (isToken(what)) return [what, WHOLE, show(what.name)];
  if ((what as Unchecked)?.kind === "binding") {
    const { original, places } = what as Recipe;
    return [original ?? what as Recipe, WHOLE, `the binding of ${showPlace(mainPlace(places))}`];
  }
  const place = toSinglePlace(what, "call without", `the argument at index ${index + 1}`);
  return [place.token, place.key, showPlace(place)];
}

/**
 * Copies `bindings`, less each given binding, token or `intoMap` entry. Naming the owner of a
 * binding removes all its places; naming another place removes that one only.
 *
 * @throws {TypeError} If something in `what` matches nothing.
 *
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
>(bindings: B, ...what: What): Without<Flat<B>, What[number]>[];
export function without(bindings: unknown, ...what: unknown[]): Binding[] {
  const patterns = what.map(toPattern);
  const matched = new Map<object, Map<unknown, boolean>>();
  for (const [subject, key] of patterns) {
    matched.set(subject, (matched.get(subject) ?? new Map()).set(key, false));
  }
  const matches = (subject: object, key: unknown): boolean => {
    const keys = matched.get(subject);
    const hits = [WHOLE, key].filter((each) => keys?.has(each));
    for (const hit of hits) keys!.set(hit, true);
    return hits.length > 0;
  };

  const kept = flatten(bindings, "call without").flatMap((recipe): Recipe[] => {
    const original = recipe.original ?? recipe;
    const places = recipe.places.filter(({ token, key }) => !matches(token, key));
    const owner = ownerOf(recipe.places);
    if (matches(original, WHOLE) || !places.length || owner && !places.includes(owner)) return [];
    return [places.length < recipe.places.length ? { ...recipe, places, original } : recipe];
  });

  for (const [subject, key, name] of patterns) {
    if (matched.get(subject)!.get(key)) continue;
    throw new TypeError(`Cannot call without: ${name} matches nothing in the bindings`);
  }
  return kept;
}
