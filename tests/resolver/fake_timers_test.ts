import {
  asyncProvider,
  asyncSingleton,
  createResolver,
  importFrom,
  singleton,
  token,
} from "@sheaf/sheaf";
import FakeTimers from "@sinonjs/fake-timers";
import { assertEquals } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { isBun } from "../support/process.ts";

const Db = token("Db").of<void>();
const Session = token("Session").of<void>();
const File = token("File").of<object>();

const sleep = (ms: number) => new Promise<void>((resolve) => setTimeout(resolve, ms));
const slowParent = (ms = 60_000) => createResolver([asyncSingleton(Db, [], () => sleep(ms))]);
const file = () => [singleton(File, [], () => ({}), { dispose: () => sleep(100) })];

/** Each program gives a request and a disposal, and the times at which those two must end. */
const PROGRAMS: Record<string, [() => Promise<unknown>[], number[]]> = {
  "a child whose start waits for its parent's": [() => {
    const child = slowParent().child([asyncSingleton(Session, [Db], async () => {}), file()]);
    child.get(File);
    return [child.start(), child.dispose()];
  }, [0, 100]],

  "a child whose getAsync waits for its parent": [() => {
    const child = slowParent().child(file());
    child.get(File);
    return [child.getAsync(Db), child.dispose()];
  }, [0, 100]],

  "a child whose factory awaits a provider, and then cleans up on a timer": [() => {
    const child = slowParent().child([
      asyncSingleton(Session, [asyncProvider(Db)], (db) => db().finally(() => sleep(50))),
      file(),
    ]);
    child.get(File);
    return [child.start(), sleep(10).then(() => child.dispose())];
  }, [60, 160]],

  "a parent whose child is starting": [() => {
    const parent = slowParent(200);
    return [parent.child(file()).start(), sleep(10).then(() => parent.dispose())];
  }, [10, 200]],

  "a resolver whose start waits for an import": [() => {
    const app = createResolver([importFrom(slowParent(), [Db]), file()]);
    app.get(File);
    return [app.start(), sleep(10).then(() => app.dispose())];
  }, [10, 110]],
};

function sinon() {
  const clock = FakeTimers.install({ toFake: ["setTimeout", "clearTimeout", "Date"] });
  return {
    advance: (ms: number): Promise<unknown> => clock.tickAsync(ms),
    [Symbol.dispose]: (): void => void clock.uninstall(),
  };
}

/** Sinon's clock, behind a `setTimeout` that has only these properties of another library's. */
const disguisedAs = (properties: object) => () => {
  const clock = sinon();
  const marked = setTimeout;
  const fake = (callback: () => void, ms: number) => marked(callback, ms);
  Object.defineProperties(fake, Object.getOwnPropertyDescriptors(properties));
  Object.assign(globalThis, { setTimeout: fake });
  return {
    ...clock,
    [Symbol.dispose]() {
      Object.assign(globalThis, { setTimeout: marked });
      clock[Symbol.dispose]();
    },
  };
};

const CLOCKS: Record<string, typeof sinon> = {
  "Sinon's fake timers, which Jest and Vitest use": sinon,
  "a fake that looks like Jest's legacy one": disguisedAs({ _isMockFunction: true }),
  "a fake that looks like that of @std/testing": disguisedAs({ name: "fakeSetTimeout" }),
  "a fake that looks like that of node:test": disguisedAs({ name: "bound #createTimer" }),
};

if (isBun) {
  // Deno must not try to resolve this module.
  const { jest } = await import(["bun", "test"].join(":"));
  CLOCKS["Bun's fake timers"] = () => {
    jest.useFakeTimers();
    return {
      advance: (ms) => jest.advanceTimersByTimeAsync(ms),
      [Symbol.dispose]: () => void jest.useRealTimers(),
    };
  };
}

for (const [clockName, install] of Object.entries(CLOCKS)) {
  describe(`under ${clockName}, disposal ends on time`, () => {
    for (const [name, [program, expected]] of Object.entries(PROGRAMS)) {
      it(`for ${name}`, async () => {
        using clock = install();
        const began = Date.now();
        const ended: number[] = [];
        for (const [i, promise] of program().entries()) {
          const note = () => ended[i] = Date.now() - began;
          promise.then(note, note);
        }
        await clock.advance(1000);
        assertEquals(ended, expected);
      });
    }
  });
}
