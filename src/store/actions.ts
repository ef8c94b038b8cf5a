import { type Action, toFilter } from "./action.ts";
import { checkBacklog } from "./backlog.ts";
import { Channel, done, type Step } from "./channel.ts";
import { GRACE } from "./grace.ts";
import { listen } from "./listen.ts";
import type { Run } from "./run.ts";
import { createStream, type Stream } from "./stream.ts";
import { noteWait, wait } from "./wait.ts";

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
    // A loop around ended streams would never stop, so in the end their reads fail as any wait
    // does.
    const isLooping = run.waits.sinceCancellation > GRACE;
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
