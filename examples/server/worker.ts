import { atStart, defineModule, disposalSignal, intoSet } from "@sheaf/sheaf";
import { scope, singleton, token } from "@sheaf/sheaf";
import { setTimeout as sleep } from "node:timers/promises";
import { inspect } from "node:util";
import { Job, Queue } from "./jobs.ts";
import { Label, labelledLogging, Log } from "./log.ts";
import { mail, SendMail } from "./mail.ts";
import { Loops } from "./run.ts";

const POLL_MS = 100;

const DoJob = token("DoJob").of<() => Promise<void>>();

/** Each job gets a scope of its own, with these bindings. */
const perJob = defineModule("perJob", () => [
  labelledLogging(),
  mail(),
  singleton(DoJob, [Job, Queue, SendMail, Log], (job, queue, sendMail, log) => async () => {
    try {
      await sendMail(job.user, job.text);
    } catch (error) {
      // One failed mail must not stop the worker. The job stays in the queue, and runs again later.
      return log(`Failed: ${inspect(error)}`);
    }
    await queue.remove(job);
  }),
]);

/** Does one job at a time. If the queue itself fails, the loop crashes and the service stops. */
export const worker = defineModule("worker", () => [
  singleton(
    [intoSet(Loops), atStart()],
    [Queue, scope([Job, Label], perJob()), disposalSignal()],
    async (queue, openScope, stopSignal) => {
      while (!stopSignal.aborted) {
        const job = await queue.take(stopSignal);
        if (!job) {
          await sleep(POLL_MS);
          continue;
        }
        await using jobScope = openScope(job, `job ${job.id}`);
        await jobScope.get(DoJob)();
      }
    },
    // At shutdown, Sheaf aborts `stopSignal`, and then waits for the loop to finish its job.
    { drain: (loop) => loop },
  ),
]);
