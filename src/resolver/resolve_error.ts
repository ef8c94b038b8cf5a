import { MAX_DEPTH, showPath } from "../plan/diagnose.ts";
import { named, nameOf, type Node, showNode, tokenAt } from "../plan/node.ts";
import { plain, show } from "../wiring/arguments.ts";

/**
 * Thrown when a resolver cannot give a value. If a factory failed, `cause` is what it threw.
 *
 * @example
 * ```ts
 * import { createResolver, ResolveError, singleton, token } from "@sheaf/sheaf";
 * import { assertEquals, assertThrows } from "@std/assert";
 *
 * const Home = token("Home").of<URL>();
 * const app = createResolver([singleton(Home, [], () => new URL("no address"))]);
 * assertEquals(assertThrows(() => app.get(Home), ResolveError).path, ["Home"]);
 * ```
 */
export class ResolveError extends Error {
  /** Always `"ResolveError"`. */
  override readonly name = "ResolveError";
  /** The names of the tokens from what was asked for down to what failed. */
  readonly path: readonly string[];

  /** Makes the error for a failure at the end of `path`. */
  constructor(message: string, path: readonly string[], options?: ErrorOptions) {
    super(message, options);
    this.path = path;
  }
}

/** What an error was made from, so that each consumer on the way up can make a longer one. */
interface Origin {
  /** The node of the first step, unless that is a token with no node. */
  readonly first?: Node;
  readonly steps: readonly string[];
  readonly reason: string;
}

const origins = new WeakMap<object, Origin>();

function createError(
  path: readonly string[],
  origin: Origin,
  options?: ErrorOptions,
): ResolveError {
  const headline = `Cannot resolve ${show(path[0])}: ${origin.reason}`;
  const route = origin.first ? `\n  ${showPath(origin.steps)}` : "";
  const error = new ResolveError(headline + route, path, options);
  origins.set(error, origin);
  return error;
}

export const DISPOSED_REASON = "the resolver is disposed";

/** The error for a token that the resolver will not look up. */
export function refuseToken(name: string, reason: string): ResolveError {
  return createError([name], { steps: [plain(name)], reason });
}

/** The error for a node that cannot give its value, for a reason such as "is disposed". */
export function refuse(node: Node, reason: string, options?: ErrorOptions): ResolveError {
  if (!tokenAt(node)) return new ResolveError(`Cannot resolve: the dependency ${reason}`, []);
  const name = nameOf(node);
  const origin = { first: node, steps: [showNode(node)], reason: `${show(name)} ${reason}` };
  return createError([name], origin, options);
}

/** The error for a node whose factory, or one of whose dependencies, threw `error`. */
export function failure(node: Node, error: unknown): unknown {
  const origin = origins.get(error as object);
  if (!origin) {
    const detail = error instanceof Error ? plain(String(error.message)) : show(error);
    return refuse(node, `failed: ${detail}`, { cause: error });
  }
  // An import goes by the name of its source, which is in the path already.
  if (node.kind === "import") return error;
  if (origin.first && named([node, origin.first])[0] !== node) return error;
  // Only providers that call each other without end go this deep. More steps would say nothing new.
  if (origin.steps.length > 2 * MAX_DEPTH) return error;
  const below = error as ResolveError;
  return createError(
    [nameOf(node), ...below.path],
    { first: node, steps: [showNode(node), ...origin.steps], reason: origin.reason },
    "cause" in below ? { cause: below.cause } : undefined,
  );
}
