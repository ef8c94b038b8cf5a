import { asyncSingleton, singleton, type SingletonOptions, type Token, token } from "@sheaf/sheaf";
import { atStart, type Effect, type Store, type Task } from "@sheaf/sheaf";
import { typeOf } from "./expect.ts";

const Timers = token("Timers").of<readonly number[]>();
const Pool = token("Pool").of<{ idle: string[] } | undefined>();

export function anEmptyArrayHasTheTokensElements() {
  singleton(Timers, [], () => [], { dispose: (timers) => typeOf(timers).is<number[]>() });
  asyncSingleton(Timers, [], () => Promise.resolve([]), { dispose: (timers) => timers.push(1) });
  singleton(Pool, [], () => ({ idle: [], end() {} }), {
    dispose(pool) {
      typeOf(pool.idle).is<string[]>();
      pool.end();
    },
  });
}

class Connection {
  #isOpen = true;
  idle: string[] = [];
  end() {
    this.#isOpen = !this.#isOpen;
  }
}

export function anyOtherResultKeepsItsType() {
  singleton(Pool, [], () => new Connection(), { dispose: (x) => typeOf(x).is<Connection>() });
  singleton(Timers, [], () => [1], { dispose: (x) => typeOf(x).is<number[]>() });
  singleton(Timers, [], () => JSON.parse("[]"), { dispose: (x) => x.anything() });
  singleton(token("Any").of<unknown>(), [], () => "", { dispose: (x) => x.length });
}

export function aNamedDisposerWaitsForAnInlineFactory(
  Root: Token<Store<number, { type: "ticked" }>>,
  tick: Effect<number, { type: "ticked" }>,
  cancel: (task: Task) => void,
) {
  singleton(atStart(), [Root], (root) => root.run(tick), { dispose: cancel });
  asyncSingleton(atStart(), [Root], (root) => Promise.resolve(root.run(tick)), { dispose: cancel });
  // @ts-expect-error: a state is no task
  singleton(atStart(), [Root], (root) => root.getState(), { dispose: cancel });
  // @ts-expect-error: nor is what may be anything
  singleton(atStart(), [Root], (root): unknown => root.run(tick), { dispose: cancel });
}

export function helpersMayBeGeneric<T extends { end(): void }>(
  own: Token<T>,
  make: () => T,
  close: (instance: T) => void,
  options: SingletonOptions<T>,
) {
  singleton(own, [], make, options);
  singleton(own, [], make, { dispose: close });
  singleton(own, [], make, { dispose: (instance) => close(instance) });
  asyncSingleton(own, [], () => Promise.resolve(make()), { dispose: (instance) => instance.end() });
}

export function aDrainIsTypedAsADisposerIs() {
  singleton(atStart(), [Timers], async (_) => await 1, {
    drain: (loop) => typeOf(loop).is<Promise<number>>(),
  });
  asyncSingleton(Pool, [Timers], (_) => Promise.resolve(new Connection()), {
    drain: (x) => typeOf(x).is<Connection>(),
    dispose: (x) => typeOf(x).is<Connection>(),
  });
  const end = (x: Connection) => x.end();
  singleton(Pool, [Timers], (_) => new Connection(), { drain: end, dispose: (x) => x.end() });
  singleton(Pool, [], () => new Connection(), {
    drain: (x: { idle: string[] }) => x,
    dispose: end,
  });
  // @ts-expect-error: the instance is no Connection.
  singleton(Timers, [], () => [1], { drain: end });
  // @ts-expect-error: only dispose can be false.
  singleton(Timers, [], () => [1], { drain: false });
}
