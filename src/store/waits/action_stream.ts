// How a run receives actions: through a callback, or as a stream.

import { type Action, type Filter, toFilter } from "../action.ts";
import type { Run } from "../runs/run.ts";
import { Channel, checkBacklog, createStream, done, type Step, type Stream } from "./channel.ts";
import { noteWait, wait } from "./wait.ts";

/**
 * Calls `receive` with each action that passes `filter`, until `run` stops. An error from `filter`
 * or `receive` is reported as a failure of the run. Returns a function that stops listening sooner.
 */
export function listen(run: Run, filter: Filter, receive: (action: Action) => void): () => void {
  if (run.isStopped) return () => {};
  const isPredicate = typeof filter === "function";

  function hear(action: Action): void {
    try {
      const isMatch = !isPredicate || filter(action);
      if (isMatch && !run.isStopped) receive(action);
    } catch (error) {
      run.fail(error, action);
    }
  }

  const types = isPredicate ? [undefined] : filter;
  const stops = [...types.map((type) => run.host.route(type, hear)), run.onStop(stop)];

  function stop(): void {
    for (const each of stops.splice(0)) each();
  }
  return stop;
}

/** How many reads after cancellation simply find the stream ended. Clean-up by hand makes fewer. */
const MOST_ENDED_READS = 16;

/** Opens a stream that buffers matching actions until it is closed or `run` stops. */
export function openActions(run: Run, trigger: unknown): Stream<Action> {
  const channel = new Channel<Action>();
  const stopListening = listen(run, toFilter("open stream", trigger), (action) => {
    channel.put(action);
    checkBacklog(run, channel.size, "action");
  });
  const forgetStream = run.onStop(close);

  function close(): void {
    stopListening();
    forgetStream();
    channel.close();
  }

  function next(): Promise<Step<Action>> {
    // `while (true) for await (const action of actions("a")) …` would spin forever on ended
    // streams. So after enough reads, a read rejects as any other wait does.
    const isLooping = run.waits.sinceCancellation > MOST_ENDED_READS;
    if (!run.isStopped || isLooping) {
      return wait<Step<Action>>(run, "action", (reader) => channel.read(reader), done());
    }
    const endWait = noteWait(run, "action");
    endWait();
    return Promise.resolve(done());
  }

  if (run.isStopped) close();
  return createStream({ channel, next, close });
}
