import { type Effect, type EffectContext, latest } from "@sheaf/sheaf";
import { assertEquals } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { turn } from "../support/async.ts";
import { range } from "../support/graph.ts";
import { type Act, act, type Log, setUp } from "../support/store.ts";

type Context = EffectContext<Log, Act>;

/** Runs an effect until it waits, cancels it, and gives what it has logged by its end. */
async function cancelled(make: (log: unknown[]) => Effect<Log, Act>) {
  await using store = setUp();
  const log: unknown[] = [];
  const task = store.run(make(log));
  store.dispatch(act("go"));
  await turn();
  task.cancel();
  await task.done;
  assertEquals([store.getState(), store.errors], [["go"], []]);
  return log;
}

const mailer = (sent: unknown[]) =>
  async function* ({ delay }: Context) {
    for (const mail of range(20)) {
      try {
        sent.push(mail);
        await delay(1e6);
      } catch {
        yield act("failed");
      }
      yield act("progress");
    }
  };

describe("a cancelled loop that catches every error", () => {
  it("does no more work, as an effect", async () => {
    assertEquals(await cancelled(mailer), [0]);
  });

  it("does no more work, as a handler with a finally block that only cleans up", async () => {
    const log = await cancelled((log) =>
      latest("go", async function* (_, { delay }) {
        try {
          for (const mail of range(20)) {
            log.push(mail);
            await delay(1e6).catch(() => {});
            yield act("progress");
          }
        } finally {
          log.push("closed");
        }
      })
    );
    assertEquals(log, [0, "closed"]);
  });

  const hidden: Record<string, (effect: Effect<Log, Act>) => Effect<Log, Act>> = {
    "a plain function": (effect) => (context) => effect(context),
    "a bound function": (effect) => effect.bind(null),
    "yield*": (effect) =>
      async function* (context) {
        yield* effect(context);
      },
    "for await": (effect) =>
      async function* (context) {
        for await (const action of effect(context)) yield action;
      },
    "calls of next": (effect) =>
      async function* (context) {
        const inner = effect(context)[Symbol.asyncIterator]();
        for (let step = await inner.next(); !step.done; step = await inner.next()) yield step.value;
      },
  };
  for (const [name, hide] of Object.entries(hidden)) {
    it(`makes one more round at most behind ${name}`, async () => {
      assertEquals(await cancelled((log) => hide(mailer(log))), [0, 1]);
    });

    it(`is told from clean-up that yields behind ${name}`, async () => {
      const log = await cancelled((log) =>
        hide(async function* ({ delay }) {
          try {
            await delay(1e6);
          } finally {
            yield act("closing");
            await delay(1).catch(() => {});
            yield act("closed");
            yield act("closed");
            log.push("cleaned up");
          }
        })
      );
      assertEquals(log, ["cleaned up"]);
    });
  }

  it("still runs the finally block around it to its end", async () => {
    const log = await cancelled((log) =>
      async function* (context) {
        try {
          yield* mailer(log)(context);
        } finally {
          await context.delay(1).catch(() => {});
          yield act("progress");
          log.push("cleaned up");
        }
      }
    );
    assertEquals(log, [0, 1, "cleaned up"]);
  });
});
