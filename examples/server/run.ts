// Runs a service until it must stop. This file knows no server and no worker: each module starts
// itself with `atStart`, and finishes its work with `drain`.

import { atStart, defineModule, type Resolver, singleton, token } from "@sheaf/sheaf";
import process from "node:process";
import { inspect } from "node:util";
import { Log } from "./log.ts";

interface Shutdown {
  /** Resolves at the first call of `request` or `fail`. */
  readonly requested: Promise<void>;
  request(): void;
  /** Logs `error`, sets the exit code to 1, and requests the shutdown. */
  fail(error: unknown): void;
}

const Shutdown = token("Shutdown").of<Shutdown>();
/** The promise of each background loop. If a loop ends or crashes, the whole service stops. */
export const Loops = token("Loops").setOf<Promise<void>>();

export const shutdown = defineModule("shutdown", () => [
  singleton(Shutdown, [Log], (log) => {
    const { promise: requested, resolve: request } = Promise.withResolvers<void>();
    const fail = (error: unknown): void => {
      log(inspect(error));
      process.exitCode = 1;
      request();
    };
    return { requested, request, fail };
  }),
  // This step is in the same stage as the loops, so it also sees a crash during a later stage.
  singleton(atStart(), [Loops, Shutdown], (loops, { request, fail }) => {
    for (const loop of loops) loop.then(request, fail);
  }),
]);

/** Runs `app` until SIGTERM, Ctrl-C or a failure. Then it disposes `app`, and exits. */
export async function run(app: Resolver<"Shutdown">): Promise<never> {
  const { requested, request, fail } = app.get(Shutdown);
  // Use `on`, not `once`. A task runner forwards signals, so a signal to the process group can
  // arrive twice. Without a listener, the second signal would kill the process while it drains.
  process.on("SIGTERM", request).on("SIGINT", request);
  // `start()` is not awaited, so that a signal or a crash can interrupt a slow start.
  app.start().catch(fail);
  await requested;
  await app.dispose().catch(fail);
  // Work that exceeded `stopTimeout` may still hold a socket or a timer, which would keep the
  // process alive.
  process.exit();
}
