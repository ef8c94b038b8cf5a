import type { Node } from "../plan/node.ts";
import { Plan } from "../plan/plan.ts";
import { show, wrongArgument } from "../wiring/arguments.ts";
import { createRecipe } from "../wiring/binding.ts";
import { tokenOf, toNeed } from "../wiring/dependency.ts";
import { flatten } from "../wiring/module.ts";
import { toPlaces } from "../wiring/target.ts";
import { isToken, type TokenData, toToken } from "../wiring/token.ts";
import { build, readSingleton } from "./build.ts";
import { disposeFrame } from "./dispose.ts";
import { CLOSING, EMPTY, type Frame, homeOf, OPEN, phaseOf } from "./frame.ts";
import { ASYNC_DISPOSE } from "./ownership.ts";
import { DISPOSED_REASON, refuseToken, ResolveError } from "./resolve_error.ts";
import { readAsync, startAll } from "./start.ts";

let count = 0;

/** A resolver as it is at run time. The `Resolver` interface gives its types and its promises. */
export class Instance implements Frame {
  readonly plan: Plan;
  readonly parent: Frame | undefined;
  readonly id: number = count++;
  readonly sharesPlan: boolean;
  readonly slots: unknown[];
  phase: number = OPEN;
  disposers: Frame["disposers"];
  starts: Frame["starts"];
  children: Frame["children"];
  held: Frame["held"];
  /** The plan's table, one step nearer for `get`. */
  readonly #linked: Plan["linked"];
  #disposal: Promise<void> | undefined;

  /** A scope passes its `inputs`, which come first among the plan's slots. */
  constructor(plan: Plan, parent?: Frame, inputs?: readonly unknown[]) {
    this.plan = plan;
    this.#linked = plan.linked;
    this.parent = parent;
    this.sharesPlan = inputs !== undefined;
    const slots = this.slots = new Array(plan.slots);
    const given = inputs?.length ?? 0;
    for (let i = 0; i < slots.length; i++) slots[i] = i < given ? inputs![i] : EMPTY;
  }

  get(dep: unknown): unknown {
    const known = dep === undefined || dep === null
      ? undefined
      : this.#linked.get(dep as TokenData);
    return this.read(known !== undefined && this.isOpen() ? known : this.#find(dep));
  }

  isOpen(): boolean {
    return this.phase === OPEN && (this.parent === undefined || phaseOf(this.parent) === OPEN);
  }

  read(node: Node): unknown {
    // Small enough to inline, so a value or a built singleton costs no call.
    const { value } = node;
    if (value !== undefined) return value;
    return node.slot < 0 ? build(node, this) : readSingleton(node, homeOf(node, this), false);
  }

  async getAsync(dep: unknown): Promise<unknown> {
    return await readAsync(this.#find(dep), this, CLOSING);
  }

  has(dep: unknown): boolean {
    return this.plan.link(toNeed(dep, "call has")) !== undefined;
  }

  async start(): Promise<void> {
    this.#assertOpen("start");
    await startAll(this);
  }

  child(bindings: unknown): Instance {
    const action = "create child";
    this.#assertOpen(action);
    return new Instance(new Plan(flatten(bindings, action), this.plan, action), this);
  }

  scope(inputs: unknown, bindings: unknown): (...values: unknown[]) => Instance {
    const action = "create scope";
    this.#assertOpen(action);
    if (!Array.isArray(inputs)) throw wrongArgument(action, "the inputs", "an array", inputs);
    const tokens = Array.from(
      inputs,
      (input, i) => toToken(input, action, `the input at index ${i}`, "token"),
    );
    const recipes = tokens.map((token) => createRecipe("input", toPlaces(token, action)));
    const plan = new Plan(recipes.concat(flatten(bindings, action)), this.plan, action);
    return (...values) => {
      this.#assertOpen("open scope");
      if (values.length < tokens.length) {
        throw new TypeError(`Cannot open scope: no value for ${show(tokens[values.length]!.name)}`);
      }
      if (values.length > tokens.length) values.length = tokens.length;
      return new Instance(plan, this, values);
    };
  }

  dispose(): Promise<void> {
    return this.#disposal ??= disposeFrame(this);
  }

  [ASYNC_DISPOSE](): Promise<void> {
    return this.dispose();
  }

  #find(dep: unknown): Node {
    const need = toNeed(dep, "resolve");
    if (!this.isOpen()) throw refuseToken(tokenOf(need).name, DISPOSED_REASON);
    const node = this.plan.link(need);
    if (!node) {
      const { name } = tokenOf(need);
      throw refuseToken(name, `${show(name)} is not bound`);
    }
    if (isToken(need)) this.#linked.set(need, node);
    return node;
  }

  #assertOpen(action: string): void {
    if (!this.isOpen()) throw new ResolveError(`Cannot ${action}: ${DISPOSED_REASON}`, []);
  }
}

/** Returns the state behind a resolver. */
export function toFrame(resolver: unknown, action: string): Frame {
  if (resolver instanceof Instance) return resolver;
  throw wrongArgument(action, "the first argument", "a resolver", resolver);
}
