import type { Resolver } from "@sheaf/sheaf";
import process from "node:process";
import { inspect } from "node:util";
import { Api } from "./http.ts";
import { listen } from "./listen.ts";
import { Log } from "./log.ts";

type App = Resolver<"Api" | "Log">;

/** Serves until SIGTERM or SIGINT, disposes `app`, and exits: with 1 if either of those failed. */
export async function run(app: App, port: number): Promise<never> {
  const log = app.get(Log);
  const fail = (error: unknown): void => {
    log(inspect(error));
    process.exitCode = 1;
  };
  // Requests finish first, because disposal would close their scopes and roll their work back.
  await serveUntilSignal(app, port).catch(fail);
  await app.dispose().catch(fail);
  // What `stopTimeout` gave up on may still hold a socket or a timer, and so the process.
  process.exit();
}

async function serveUntilSignal(app: App, port: number): Promise<void> {
  await app.start();
  const signal = new Promise((resolve) => process.once("SIGTERM", resolve).once("SIGINT", resolve));
  await using _server = await listen(app.get(Api), port, app.get(Log));
  await signal;
}
