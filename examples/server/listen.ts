import { serve } from "@hono/node-server";
import type { Hono } from "hono";
import { once } from "node:events";
import type { Server } from "node:http";
import type { AddressInfo } from "node:net";
import type { Env } from "./http.ts";
import type { Log } from "./log.ts";

/** Serves `api` on loopback. Disposing the result lets requests finish, for 10 s at most. */
export async function listen(api: Hono<Env>, port: number, log: Log): Promise<AsyncDisposable> {
  // A request is work until its response is sent, and until its handler has ended, which is later
  // if the client hangs up.
  let work = 0;
  const endWork = (): void => {
    work--;
    if (work === 0) server.emit("idle");
  };
  const handle = async (request: Request): Promise<Response> => {
    work++;
    try {
      return await api.fetch(request);
    } finally {
      endWork();
    }
  };
  const server = serve({ fetch: handle, hostname: "127.0.0.1", port }) as Server;
  server.on("request", (_, response) => {
    work++;
    response.once("close", endWork);
  });
  await once(server, "listening");
  log(`Listening on http://127.0.0.1:${(server.address() as AddressInfo).port}`);

  return {
    async [Symbol.asyncDispose]() {
      const closed = new Promise((resolve) => server.close(resolve));
      log("Finishing requests");
      const deadline = setTimeout(() => server.emit("idle"), 10_000);
      if (work > 0) await once(server, "idle");
      clearTimeout(deadline);
      // A connection with no request on it would keep the server open.
      server.closeAllConnections();
      await closed;
      log("Closed the server");
    },
  };
}
