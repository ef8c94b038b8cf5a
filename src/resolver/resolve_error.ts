// The error for a value that a resolver cannot give. It is made where the failure happens, and each
// consumer on the way up replaces it by an error whose path is one step longer.

import { hasLifetime, isNamed, type NamedNode, type Node } from "../plan/node.ts";
import {
  isShownBefore,
  nameOf,
  showNode,
  showNodes,
  showPath,
} from "../plan/problems/graph_error.ts";
import { reasonOf } from "../shared/error_text.ts";
import { plain, show } from "../wiring/arguments.ts";

/**
 * Thrown when a resolver cannot give a value. If a factory failed, `cause` is what it threw.
 *
 * @category Errors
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
  /** If several async singletons fail to start, an error for each but the first. Otherwise empty. */
  readonly others: readonly ResolveError[];

  /** Makes the error for a failure at the end of `path`. */
  constructor(
    message: string,
    path: readonly string[],
    options?: ErrorOptions & { readonly others?: readonly ResolveError[] | undefined },
  ) {
    super(message, options);
    this.path = path;
    this.others = options?.others ?? [];
  }
}

export const IS_DISPOSED = "the resolver is disposed";
export const ASKS_FOR_ITSELF = "asks for itself while it is being built";
export const OUT_OF_REACH = "is out of reach, as its resolver is disposed";

/** The parts of an error, kept so that each consumer on the way up can make a longer error. */
interface Trace {
  /**
   * The node of the first step. Absent if that step is a token with no node, as when it is unbound.
   */
  readonly first?: NamedNode;
  /** The node of the last step, which is the node that failed. */
  readonly last?: NamedNode;
  readonly path: readonly string[];
  /** The path as the message shows it. */
  readonly steps: readonly string[];
  readonly reason: string;
  readonly hints?: readonly string[] | undefined;
  readonly others?: readonly ResolveError[];
  /** The async singletons that were still starting when the caller stopped waiting for them. */
  readonly stuck?: readonly NamedNode[];
  readonly options?: ErrorOptions | undefined;
}

const traces = /* @__PURE__ */ new WeakMap<object, Trace>();

function createError(trace: Trace): ResolveError {
  const { first, path, others = [], stuck = [], hints = [] } = trace;
  const lines = [`Cannot resolve ${show(path[0])}: ${trace.reason}`];
  if (first) lines.push(showPath(trace.steps));
  for (const other of others) {
    const { last, options } = traces.get(other) ?? {};
    if (last) {
      lines.push(`Also failed: ${showNode(last)}${options ? `: ${reasonOf(options.cause)}` : ""}`);
    }
  }
  if (stuck.length > 0) lines.push(`Still starting after stopTimeout: ${showNodes(stuck)}`);
  const message = lines.concat(hints).join("\n  ");
  const error = new ResolveError(message, path, { ...trace.options, others });
  traces.set(error, trace);
  return error;
}

/** The error for a token that has no node, because it is unbound or the resolver is disposed. */
export function refuseToken(name: string, reason: string, hints?: string[]): ResolveError {
  return createError({ path: [name], steps: [plain(name)], reason, hints });
}

/** The error for a node that cannot give its value, for a reason such as "is disposed". */
export function refuse(node: Node, reason: string, options?: ErrorOptions): ResolveError {
  if (!isNamed(node)) {
    return new ResolveError(`Cannot resolve: the dependency ${reason}`, [], options);
  }
  const name = nameOf(node);
  const steps = [showNode(node)];
  return createError({
    first: node,
    last: node,
    path: [name],
    steps,
    reason: `${show(name)} ${reason}`,
    options,
  });
}

/**
 * The most steps that a path keeps: twice the longest chain of bindings. Only runaway recursion, as
 * of providers that call each other, goes so deep, and more steps would say nothing new.
 */
const LONGEST_TRACE = 2048;

/** The error for a node whose factory, or one of whose dependencies, threw `error`. */
export function failure(node: Node, error: unknown): unknown {
  const below = traces.get(error as object);
  if (!below) return refuse(node, `failed: ${reasonOf(error)}`, { cause: error });
  // An import has the same name as its source, which is in the path already.
  if (hasLifetime(node, "import") || !isShownBefore(node, below.first)) return error;
  if (below.steps.length > LONGEST_TRACE) return error;
  const path = [nameOf(node), ...below.path];
  return createError({ ...below, first: node, path, steps: [showNode(node), ...below.steps] });
}

/**
 * Returns a copy of the error `first` that also reports the other failures in `all`, and names the
 * async singletons that are `stuck`.
 */
export function withOthers(
  first: unknown,
  all: readonly unknown[],
  stuck: readonly NamedNode[],
): unknown {
  const trace = traces.get(first as object);
  if (!trace) return first;
  // Several async singletons may have failed because of one factory, which is reported once.
  const told = new Set([trace.last]);
  const others: ResolveError[] = [];
  const errors = [first, ...all].filter((error) => error instanceof ResolveError);
  for (const error of errors.flatMap((each) => [each, ...each.others])) {
    const culprit = traces.get(error)?.last;
    if (!told.has(culprit)) others.push(error);
    told.add(culprit);
  }
  return createError({ ...trace, others, stuck: stuck.filter((node) => node !== trace.last) });
}
