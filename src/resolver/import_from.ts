import { GraphError, problem } from "../plan/graph_error.ts";
import { show, wrongArgument } from "../wiring/arguments.ts";
import { type Binding, createRecipe } from "../wiring/binding.ts";
import type { Meets, NeedsOf } from "../wiring/inference.ts";
import { toPlaces } from "../wiring/target.ts";
import { type AnyToken, toToken } from "../wiring/token.ts";
import type { Import } from "./frame.ts";
import { toFrame } from "./instance.ts";
import type { Resolver } from "./resolver.ts";

/**
 * Makes bindings that defer to an unrelated resolver. Its set and map contributions merge with the
 * local ones. Each is still built on demand, and owned by that resolver.
 *
 * @throws {GraphError} If `resolver` does not bind one of `tokens`.
 *
 * @example
 * ```ts
 * import { createResolver, importFrom, intoSet, token, value } from "@sheaf/sheaf";
 * import { assertEquals } from "@std/assert";
 *
 * const Tabs = token("Tabs").setOf<string>();
 * const feature = createResolver([value(intoSet(Tabs), "Reports")]);
 * const app = createResolver([value(intoSet(Tabs), "Home"), importFrom(feature, [Tabs])]);
 * assertEquals([...app.get(Tabs)], ["Home", "Reports"]);
 * ```
 */
export function importFrom<Names extends string, const T extends readonly AnyToken[]>(
  resolver: Resolver<Names>,
  tokens: T & Meets<NeedsOf<T[number]>, NoInfer<Names>>,
): Binding<T[number]["name"], never, "plain">[];
export function importFrom(resolver: unknown, tokens: unknown): Binding[] {
  const action = "import from resolver";
  const frame = toFrame(resolver, action);
  if (!Array.isArray(tokens)) throw wrongArgument(action, "the tokens", "an array", tokens);
  const wanted = [
    ...new Set(Array.from(tokens, (token, i) => toToken(token, action, `the token at index ${i}`))),
  ];
  const problems = wanted.filter((token) => !frame.plan.link(token))
    .map(({ name }) => problem("missing", [name], `Missing binding: ${show(name)}`));
  if (problems.length) throw new GraphError(action, problems);

  return wanted.flatMap((token) => {
    const found = frame.plan.link(token)!;
    const nodes = found.collection ? found.deps : [found];
    const places = found.collection?.places ?? toPlaces(token, action);
    return nodes.map((node, i) =>
      createRecipe("import", [{ ...places[i]!, role: "plain" }], { node, frame } satisfies Import)
    );
  });
}
