// Decides whether an instance is disposed, how, and by which resolver.

import type { Plan } from "../plan/plan.ts";
import type { DisposeOption } from "../wiring/binding_data.ts";
import type { Container } from "./container.ts";
import { importOf } from "./import.ts";

export type Disposer = () => unknown;

/** Where the engine lacks the symbols, compilers that lower `using` look for these. */
export const ASYNC_DISPOSE: typeof Symbol.asyncDispose = Symbol.asyncDispose ??
  Symbol.for("Symbol.asyncDispose");
const DISPOSE: typeof Symbol.dispose = Symbol.dispose ?? Symbol.for("Symbol.dispose");

/** How `instance` would be disposed, given its binding's option. */
export function disposerOf(instance: unknown, option: DisposeOption): Disposer | undefined {
  if (option !== undefined) return option ? () => option(instance) : undefined;
  const disposable = instance as Partial<AsyncDisposable & Disposable> | undefined;
  const method = disposable?.[ASYNC_DISPOSE] ?? disposable?.[DISPOSE];
  return typeof method === "function" ? () => Reflect.apply(method, instance, []) : undefined;
}

/** What a plan is given from outside: its values, and the resolvers that it imports from. */
interface Given {
  readonly values: Set<unknown>;
  readonly exporters: Set<Container>;
}

const givenByPlan = /* @__PURE__ */ new WeakMap<Plan, Given>();

function givenTo(plan: Plan): Given {
  const known = givenByPlan.get(plan);
  if (known) return known;
  const given: Given = { values: new Set(), exporters: new Set() };
  for (const node of plan.declared) {
    if (node.binding.lifetime === "value") given.values.add(node.binding.source);
    const imported = importOf(node);
    if (imported) given.exporters.add(imported.container);
  }
  givenByPlan.set(plan, given);
  return given;
}

/** The objects that one container holds, so that none is disposed twice or by the wrong one. */
export class Ownership {
  readonly #container: Container;
  readonly #held: Set<unknown>;

  constructor(container: Container) {
    this.#container = container;
    this.#held = new Set(container.plan.declared.map((node) => container.slotOf(node)));
  }

  note(instance: unknown): void {
    this.#held.add(instance);
  }

  /** Whether disposing a new instance falls to this container, because nobody has it already. */
  adopt(instance: unknown): boolean {
    // A primitive has no identity: two equal handles are still two results.
    if (Object(instance) !== instance) return true;
    const containers = new Set([this.#container]);
    for (const each of containers) {
      const { values, exporters } = givenTo(each.plan);
      if (each.resolver === instance || values.has(instance)) return false;
      if (each.ownership().#held.has(instance)) return false;
      if (each.parent) containers.add(each.parent);
      for (const exporter of exporters) containers.add(exporter);
    }
    return true;
  }
}
