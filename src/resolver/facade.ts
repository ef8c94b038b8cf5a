import { checkScopeIn, createPlan } from "../plan/check.ts";
import { canMeet, lacking } from "../plan/choice.ts";
import { createHints } from "../plan/missing.ts";
import type { Plan } from "../plan/plan.ts";
import { show, wrongArgument } from "../wiring/arguments.ts";
import {
  type DependencyData,
  mentionsScope,
  nameOfDependency,
  toDependency,
} from "../wiring/dependency_data.ts";
import { inputBindings, toInputs } from "../wiring/inputs.ts";
import { isToken, type TokenData } from "../wiring/token.ts";
import { Container } from "./container.ts";
import type { Getter } from "./getter.ts";
import { Getters } from "./getters.ts";
import { CLOSING } from "./phase.ts";
import { getAfterStarts, startAll } from "./request.ts";
import { IS_DISPOSED, refuseToken, ResolveError } from "./resolve_error.ts";
import { SELF, unwrapResolver } from "./self.ts";
import { asyncDisposeKey } from "./symbols.ts";

/**
 * The object that users hold as a `Resolver`, which has its types and its promises. It checks their
 * arguments, and leaves all state to its container.
 */
export class Facade {
  declare readonly [SELF]: Facade;
  readonly #container: Container;

  constructor(getters: Getters, parent?: Container, inputs?: readonly unknown[]) {
    this.#container = new Container(this, getters, parent, inputs);
    this[SELF] = this;
  }

  /** Returns the state behind a resolver. */
  static containerOf(resolver: unknown, attempt: string): Container {
    const self = unwrapResolver(resolver);
    if (self instanceof Facade) return self.#container;
    const hint = self ? "it comes from a second copy of Sheaf: install only one" : undefined;
    throw wrongArgument(attempt, "the first argument", "a resolver", resolver, hint);
  }

  /** The container behind the `this` of a method, which may be a Proxy. */
  static #behind(self: Facade): Container {
    return #container in self ? self.#container : Facade.containerOf(self, "use resolver");
  }

  get(dep: unknown): unknown {
    return getFrom(Facade.#behind(this), dep);
  }

  async getAsync(dep: unknown): Promise<unknown> {
    const container = Facade.#behind(this);
    return await getAfterStarts(findGetter(container, dep), container, CLOSING);
  }

  has(dep: unknown): boolean {
    const { plan } = Facade.#behind(this);
    return canMeet(toDependency(dep, "call has"), plan, plan);
  }

  async start(): Promise<void> {
    const container = Facade.#behind(this);
    assertOpen(container, "start");
    await startAll(container);
  }

  child(bindings: unknown): Facade {
    const attempt = "create child";
    const parent = Facade.#behind(this);
    assertOpen(parent, attempt);
    const plan = createPlan(bindings, parent.plan, attempt);
    return new Facade(parent.getters.forChild(plan), parent);
  }

  scope(inputs: unknown, bindings: unknown): (...values: unknown[]) => Facade {
    const attempt = "create scope";
    const parent = Facade.#behind(this);
    assertOpen(parent, attempt);
    const tokens = toInputs(inputs, attempt);
    const plan = createPlan(bindings, parent.plan, attempt, inputBindings(tokens));
    return createOpener(parent, parent.getters.forScopes(plan), tokens);
  }

  dispose(): Promise<void> {
    return Facade.#behind(this).dispose();
  }
}

/**
 * Adds the methods whose keys are symbols. In the class body, a computed key would make bundlers
 * keep all of the resolver, and would be read before a polyfill may have loaded.
 */
function addSymbolMethods(): void {
  if (asyncDisposeKey() in Facade.prototype) return;
  Object.assign(Facade.prototype, {
    [asyncDisposeKey()](this: Facade): Promise<void> {
      return this.dispose();
    },
    // Deno, Bun and Node print this in place of the insides, which may hold secrets.
    [Symbol.for("nodejs.util.inspect.custom")](this: Facade): string {
      const container = Facade.containerOf(this, "print resolver");
      const { length } = container.plan.declared;
      return `Resolver { bindings: ${length}, open: ${container.isOpen()} }`;
    },
  });
}

export function createRoot(plan: Plan): Facade {
  addSymbolMethods();
  return new Facade(new Getters(plan, createOpener));
}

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

/** Nearly every call is for a token that was asked for before, and skips the search and its checks. */
function getFrom(container: Container, dep: unknown): unknown {
  const { byToken } = container.getters;
  const known = dep === undefined || dep === null ? undefined : byToken.get(dep as TokenData);
  const getter = known !== undefined && container.isOpen() ? known : findGetter(container, dep);
  return getter.get(container);
}

function findGetter(container: Container, argument: unknown): Getter {
  const dep = toDependency(argument, "resolve");
  const { plan } = container;
  if (!container.isOpen()) throw refuseToken(nameOfDependency(dep), IS_DISPOSED);
  const node = plan.link(dep);
  if (!node) throw notBound(dep, plan);
  if (mentionsScope(dep)) checkScopeIn(dep, plan);
  const getter = container.getters.of(node);
  if (isToken(dep)) container.getters.byToken.set(dep, getter);
  return getter;
}

function notBound(dep: DependencyData, plan: Plan): ResolveError {
  const [token] = lacking(dep, plan, plan);
  const name = nameOfDependency(token ?? dep);
  return refuseToken(name, `${show(name)} is not bound`, token && createHints(plan)(token));
}
