import { createPlan } from "../plan/check.ts";
import type { Plan } from "../plan/plan.ts";
import type { Table } from "../plan/table.ts";
import { show, wrongArgument } from "../wiring/arguments.ts";
import { toDependency, tokenOf } from "../wiring/dependency.ts";
import { flatten } from "../wiring/flatten.ts";
import { inputBindings, toInputs } from "../wiring/inputs.ts";
import { isToken, type TokenData } from "../wiring/token.ts";
import { Container } from "./container.ts";
import type { Getter } from "./getter.ts";
import { Getters } from "./getters.ts";
import { ASYNC_DISPOSE } from "./ownership.ts";
import { CLOSING } from "./phase.ts";
import { getAfterStarts, startAll } from "./request.ts";
import { IS_DISPOSED, refuseToken, ResolveError } from "./resolve_error.ts";

/**
 * The object that users hold as a `Resolver`, which has its types and its promises. It checks their
 * arguments, and leaves all state to its container.
 */
export class Facade {
  readonly #container: Container;
  /** The table of the container's getters, two steps nearer for `get`. */
  readonly #byToken: Table<TokenData, Getter>;

  constructor(getters: Getters, parent?: Container, inputs?: readonly unknown[]) {
    this.#container = new Container(this, getters, parent, inputs);
    this.#byToken = getters.byToken;
  }

  /** Returns the state behind a resolver. */
  static containerOf(resolver: unknown, attempt: string): Container {
    if (resolver instanceof Facade) return resolver.#container;
    throw wrongArgument(attempt, "the first argument", "a resolver", resolver);
  }

  get(dep: unknown): unknown {
    const container = this.#container;
    const known = dep === undefined || dep === null
      ? undefined
      : this.#byToken.get(dep as TokenData);
    const getter = known !== undefined && container.isOpen() ? known : findGetter(container, dep);
    return getter.get(container);
  }

  async getAsync(dep: unknown): Promise<unknown> {
    const container = this.#container;
    return await getAfterStarts(findGetter(container, dep), container, CLOSING);
  }

  has(dep: unknown): boolean {
    return this.#container.plan.link(toDependency(dep, "call has")) !== undefined;
  }

  async start(): Promise<void> {
    assertOpen(this.#container, "start");
    await startAll(this.#container);
  }

  child(bindings: unknown): Facade {
    const attempt = "create child";
    const parent = this.#container;
    assertOpen(parent, attempt);
    const plan = createPlan(flatten(bindings, attempt), parent.plan, attempt);
    return new Facade(new Getters(plan, parent.getters, false), parent);
  }

  scope(inputs: unknown, bindings: unknown): (...values: unknown[]) => Facade {
    const attempt = "create scope";
    const parent = this.#container;
    assertOpen(parent, attempt);
    const tokens = toInputs(inputs, attempt);
    const all = inputBindings(tokens).concat(flatten(bindings, attempt));
    const plan = createPlan(all, parent.plan, attempt);
    return createOpener(parent, new Getters(plan, parent.getters, true), tokens);
  }

  dispose(): Promise<void> {
    return this.#container.dispose();
  }

  [ASYNC_DISPOSE](): Promise<void> {
    return this.dispose();
  }
}

export function createRoot(plan: Plan): Facade {
  return new Facade(new Getters(plan, undefined, false));
}

/** Makes the function that opens a scope below `parent`, with a value for each of `inputs`. */
function createOpener(
  parent: Container,
  getters: Getters,
  inputs: readonly TokenData[],
): (...values: unknown[]) => Facade {
  return (...values) => {
    assertOpen(parent, "open scope");
    if (values.length < inputs.length) {
      throw new TypeError(`Cannot open scope: no value for ${show(inputs[values.length]?.name)}`);
    }
    if (values.length > inputs.length) values.length = inputs.length;
    return new Facade(getters, parent, values);
  };
}

function assertOpen(container: Container, attempt: string): void {
  if (!container.isOpen()) throw new ResolveError(`Cannot ${attempt}: ${IS_DISPOSED}`, []);
}

function findGetter(container: Container, argument: unknown): Getter {
  const dep = toDependency(argument, "resolve");
  if (!container.isOpen()) throw refuseToken(tokenOf(dep).name, IS_DISPOSED);
  const node = container.plan.link(dep);
  if (!node) {
    const { name } = tokenOf(dep);
    throw refuseToken(name, `${show(name)} is not bound`);
  }
  const getter = container.getters.of(node);
  if (isToken(dep)) container.getters.byToken.set(dep, getter);
  return getter;
}
