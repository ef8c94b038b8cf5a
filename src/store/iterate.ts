import type { Dispatcher } from "./dispatcher.ts";
import type { Run } from "./run.ts";

/** Gives the current state, then the newest after each change, until `root` stops. */
export async function* iterateStates<S>(source: Dispatcher<S>, root: Run): AsyncGenerator<S> {
  let seen: unknown = Symbol();
  while (true) {
    const state = source.getState();
    if (!Object.is(seen, state)) {
      seen = state;
      yield state;
    } else if (root.isStopped) {
      return;
    } else {
      const stops: (() => void)[] = [];
      await new Promise<void>((wake) => {
        stops.push(source.subscribe(() => wake()), root.onStop(wake));
      });
      for (const stop of stops) stop();
    }
  }
}
