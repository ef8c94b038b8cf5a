import type { Contribution, Node } from "../plan/node.ts";
import { type Origin, originOf } from "../plan/origin.ts";
import type { Plan } from "../plan/plan.ts";
import { GraphError, problem } from "../plan/problems/graph_error.ts";
import { createHints } from "../plan/problems/missing.ts";
import { show } from "../wiring/arguments.ts";
import type { Binding } from "../wiring/binding.ts";
import { createBinding } from "../wiring/binding_data.ts";
import { createPlace, PLAIN } from "../wiring/place.ts";
import { type AnyToken, type TokenData, toTokens } from "../wiring/token.ts";
import type { NeedsOf } from "../wiring/types/inference.ts";
import type { Meets } from "../wiring/types/unmet_needs.ts";
import type { Container } from "./container.ts";
import type { Import } from "./container_marks.ts";
import { Facade, type Resolver } from "./resolver.ts";

/**
 * Makes bindings that get `tokens` from another resolver, which is not an ancestor. That resolver
 * still builds and disposes the values. Its contributions to a set or a map are merged with the
 * local ones.
 *
 * @throws {GraphError} If `resolver` does not bind one of `tokens`.
 *
 * @category Resolver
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
): Binding<T[number]["name"], never, "plain">[] {
  const attempt = "import from resolver";
  const container = Facade.containerOf(resolver, attempt);
  const { plan } = container;
  const wanted = [...new Set(toTokens(tokens, attempt, "token"))];
  const unbound = wanted.filter((token) => !plan.link(token));
  if (unbound.length > 0) {
    const hintsFor = createHints(plan);
    const problems = unbound.map((token) =>
      problem("missing", [token.name], `Missing binding: ${show(token.name)}`, ...hintsFor(token))
    );
    throw new GraphError(attempt, problems);
  }

  container.ownership().recordAllInReach();
  return wanted.flatMap((token) => placesOf(token, plan)).map(({ node, place }) => {
    const source: Import = { node, container, origin: originIn(container, node) };
    return createBinding("import", [{ ...place, rank: PLAIN }], source);
  });
}

/** Each place that `token` stands for in `plan`, with the node that fills it. */
function placesOf(token: TokenData, plan: Plan): readonly Contribution[] {
  const node = plan.link(token);
  if (!node) return [];
  return node.kind === "collection" ? node.contributions : [{ node, place: createPlace(token) }];
}

/**
 * The origin of `node`. The scopes of one `scope(…)` share their nodes, so this adds which scope it
 * is.
 */
function originIn(container: Container, node: Node): Origin | undefined {
  const origin = originOf(node);
  if (!origin || origin.scope || origin.node.kind !== "binding") return origin;
  const home = container.homeOf(origin.node.plan);
  return home.getters.isShared && home.plan === origin.node.plan
    ? { ...origin, scope: home }
    : origin;
}
