import * as sheaf from "@sheaf/sheaf";
import { ticks } from "../support/async.ts";
import {
  type Feed,
  type Item,
  type Model,
  PolicyRun,
  Run,
  type Wait,
} from "./cancellation_model.ts";
import type { Kind, Program, Step } from "./cancellation_programs.ts";
import { Source } from "./cancellation_sources.ts";

export type Act = Item & { from?: Run };
type Context = sheaf.EffectContext<number, Act>;
type Effect = sheaf.Effect<number, Act>;
type Code = AsyncGenerator<Act, void>;
type StepOf<Name> = Extract<Step, { do: Name }>;

interface Inbox {
  feed: Feed;
  stream: ReturnType<typeof sheaf.events<Item>>;
}

interface Scope {
  run: Run;
  context: Context;
  signal: AbortSignal | undefined;
  inbox: Inbox;
}

/** Runs programs on a real store, and tells the model of all that they do and see. */
export class Interpreter {
  readonly root = new Run();
  readonly runs: Run[] = [];
  readonly sources: Source[] = [];
  readonly tasks: { run: Run; task: sheaf.Task }[] = [];
  readonly triggers: WeakRef<object>[] = [];
  /** The errors that left a run, other than its cancellation. */
  readonly escaped: unknown[] = [];
  readonly #policies: { run: Run; cancelsOn: string[] }[] = [];

  constructor(readonly model: Model) {}

  start(program: Program, launch: Context["fork"], parent = this.root, inbox?: Inbox) {
    const run = new Run(parent);
    const task = launch((context) => this.#program(program, run, context, inbox));
    this.tasks.push({ run, task });
    return task;
  }

  cancel(index: number) {
    const live = this.tasks.filter(({ run }) => !run.cancelled);
    if (live.length === 0) return;
    const { run, task } = live[index % live.length];
    this.model.moment(() => {
      run.cancel(this.model.now);
      task.cancel();
    });
  }

  /** An action is about to be delivered. */
  dispatched(action: Act) {
    const { model } = this;
    model.expect(!action.from?.cancelled, "A cancelled run's yield was dispatched");
    model.expect(action.at === Infinity, "An action was dispatched twice");
    action.at = model.now;
    for (const feed of model.feeds) {
      if (feed.topic === action.type && feed.open) feed.sent.push(action);
    }
    for (const { run, cancelsOn } of this.#policies) {
      if (!cancelsOn.includes(action.type)) continue;
      for (const handler of run.children) {
        if (handler.running && !handler.cancelled) model.count("a policy cancelled a handler");
        handler.cancel(model.now);
      }
    }
  }

  async *#program(program: Program, run: Run, given: Context, shared?: Inbox): Code {
    const context = program.copiesContext ? { ...given } : given;
    const signal = program.readsSignal ? context.signal : undefined;
    this.runs.push(run);
    run.running = true;
    try {
      const { opens } = program;
      const inbox = shared && !opens ? shared : this.#open(opens ?? "actions", run, context);
      yield* this.#block(program.body, { run, context, signal, inbox });
    } catch (error) {
      const ignored = run.cancelled && (error as Error).name === "AbortError";
      if (!ignored) this.escaped.push(error);
      throw error;
    } finally {
      run.running = false;
    }
  }

  async *#block(steps: Step[], scope: Scope): Code {
    const { run, context } = scope;
    for (const step of steps) {
      switch (step.do) {
        case "delay":
          await this.#delay(step.ms, scope);
          break;
        case "ticks":
          await ticks(step.count);
          break;
        case "take from trigger":
          await this.#takeFromTrigger(step, scope);
          break;
        case "take from stream":
          await this.#take(scope.inbox.feed, scope.inbox.stream, step.timeout, scope);
          break;
        case "take without awaiting":
          this.model.count("a take was not awaited");
          sheaf.take(context, step.topic);
          break;
        case "open":
          scope.inbox = this.#open(step.kind, run, context);
          break;
        case "yield":
          yield* this.#yield({ type: step.type, at: Infinity, from: run }, run);
          break;
        case "throw":
          throw new Error("The program failed");
        case "cancel":
          this.cancel(step.index);
          break;
        case "loop":
          yield* this.#loop(step, scope);
          break;
        case "try":
          yield* this.#try(step, scope);
          break;
        case "fork": {
          const task = this.start(step.program, context.fork, run, scope.inbox);
          if (step.joins) await task.done;
          break;
        }
        case "policy":
          this.#policy(step, scope);
      }
    }
  }

  #open(kind: Kind, run: Run, context: Context): Inbox {
    if (kind === "actions") {
      const feed = this.model.feed(run, kind, "a");
      return { feed, stream: context.actions(this.#trigger(feed)) };
    }
    const source = new Source(this.model, this.model.feed(run, kind));
    this.sources.push(source);
    return { feed: source.feed, stream: sheaf.events(context, source.create()) };
  }

  /** Every other trigger is a predicate, which shows whether the store still listens for it. */
  #trigger(feed: Feed): sheaf.Trigger<Act> {
    const { model } = this;
    const topic = String(feed.topic);
    if (model.feeds.length % 2) return topic;
    const trigger = ({ type }: Act) => {
      const listens = !feed.left && feed.owner.cancelledAt >= model.now;
      model.expect(listens, `A listener for ${feed.kind} was left behind`);
      return type === topic;
    };
    this.triggers.push(new WeakRef(trigger));
    return trigger;
  }

  async #delay(ms: number, scope: Scope) {
    const wait = this.model.begin("delay", scope.run, undefined, ms);
    try {
      await scope.context.delay(ms);
      this.model.timedOut(wait);
    } catch (error) {
      this.#rejected(wait, error, scope);
    }
  }

  async #takeFromTrigger({ topic, timeout }: StepOf<"take from trigger">, scope: Scope) {
    const feed = this.model.feed(scope.run, "trigger", topic);
    await this.#take(feed, this.#trigger(feed), timeout, scope);
  }

  async #take(
    feed: Feed,
    from: sheaf.Trigger<Act> | Inbox["stream"],
    timeout: number | undefined,
    scope: Scope,
  ) {
    const wait = this.model.begin(`take from ${feed.kind}`, scope.run, feed, timeout);
    try {
      // Each overload of `take` accepts one half of the union.
      const item = await sheaf.take(scope.context, from as Inbox["stream"], { timeout });
      if (item) this.model.gave(wait, feed, item);
      else this.model.timedOut(wait);
    } catch (error) {
      this.#rejected(wait, error, scope);
    } finally {
      if (feed.kind === "trigger") feed.left = true;
    }
  }

  async *#loop({ rounds, body }: StepOf<"loop">, scope: Scope): Code {
    const { model } = this;
    const { run, context, inbox } = scope;
    // The manual has a fork read its parent's stream with `take` alone.
    const usable = inbox.feed.owner === run && !inbox.feed.left;
    const { feed, stream } = usable ? inbox : this.#open(inbox.feed.kind as Kind, run, context);
    const read = () => model.begin(`loop over ${feed.kind}`, run, feed);
    const inner = { ...scope, inbox: { feed, stream } };
    let wait: Wait | undefined = read();
    try {
      for await (const item of stream) {
        model.gave(wait, feed, item);
        wait = undefined;
        rounds--;
        let leaves = true;
        try {
          yield* this.#block(body, inner);
          leaves = rounds === 0;
        } finally {
          feed.left ||= leaves;
        }
        if (leaves) return;
        wait = read();
      }
      model.ended(wait, feed);
    } catch (error) {
      if (wait) this.#rejected(wait, error, scope);
      throw error;
    } finally {
      feed.left = true;
    }
  }

  #rejected(wait: Wait, error: unknown, { run, signal }: Scope): never {
    const { model } = this;
    model.rejected(wait, error);
    if (signal) model.expect(signal.aborted === run.cancelled, "The signal is wrong");
    if (signal?.aborted && (error as Error).name === "AbortError") {
      model.expect(error === signal.reason, `${wait.name} did not give the signal's reason`);
    }
    throw error;
  }

  async *#yield(action: Act, run: Run): Code {
    if (run.cancelled) this.model.count("a cancelled run yielded");
    yield action;
    this.model.expect(action.at < Infinity || run.cancelled, "A yield was lost");
  }

  async *#try(step: StepOf<"try">, scope: Scope): Code {
    try {
      yield* this.#block(step.body, scope);
    } catch (error) {
      if (!step.catch) throw error;
      if (scope.run.cancelled) this.model.count("a cancelled run entered catch");
      yield* this.#block(step.catch, scope);
    } finally {
      if (scope.run.cancelled) this.model.count("a cancelled run entered finally");
      yield* this.#block(step.finally, scope);
    }
  }

  #policy({ policy, topic, program }: StepOf<"policy">, scope: Scope) {
    const run = new PolicyRun(scope.run);
    this.#policies.push({ run, cancelsOn: policy === "latest" ? ["stop", topic] : ["stop"] });
    const effect: Effect = sheaf[policy](topic, (_: Act, context: Context) => {
      this.model.count(`${policy} started a handler`);
      return this.#program(program, new Run(run), context, scope.inbox);
    }, { until: "stop" });
    const including: Effect = async function* (context) {
      yield* effect({ ...context });
    };
    this.tasks.push({ run, task: scope.context.fork(program.copiesContext ? including : effect) });
  }
}
