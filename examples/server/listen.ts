import { serve } from "@hono/node-server";
import type { Hono } from "hono";
import { once } from "node:events";
import type { Server, ServerResponse } from "node:http";
import type { AddressInfo, Socket } from "node:net";
import type { Env } from "./http.ts";
import type { Log } from "./log.ts";

function closeAfter(response: ServerResponse): void {
  if (!response.headersSent) response.setHeader("Connection", "close");
}

/** Serves `api` on loopback. Disposing the result lets requests finish, for 10 s at most. */
export async function listen(api: Hono<Env>, port: number, log: Log): Promise<AsyncDisposable> {
  // A request is work until its response is sent, and until its handler has ended, which is later
  // if the client hangs up. A connection answers in order, so only its last response matters.
  let handlers = 0;
  const lastResponses = new Map<Socket, ServerResponse>();
  const isIdle = (): boolean => handlers === 0 && lastResponses.size === 0;
  const checkIdle = (): void => {
    if (isIdle()) server.emit("idle");
  };
  const forget = (socket: Socket): void => {
    lastResponses.delete(socket);
    checkIdle();
  };
  const handle = async (request: Request): Promise<Response> => {
    handlers++;
    try {
      return await api.fetch(request);
    } finally {
      handlers--;
      checkIdle();
    }
  };
  const server = serve({ fetch: handle, hostname: "127.0.0.1", port }) as Server;
  server.on("connection", (socket) => socket.once("close", () => forget(socket)));
  server.on("request", ({ socket }, response) => {
    lastResponses.set(socket, response);
    response.once("close", () => {
      if (lastResponses.get(socket) === response) forget(socket);
    });
  });
  await once(server, "listening");
  log(`Listening on http://127.0.0.1:${(server.address() as AddressInfo).port}`);

  return {
    async [Symbol.asyncDispose]() {
      // `close` refuses new connections, but a client could go on using the one that it has.
      lastResponses.forEach(closeAfter);
      server.on("request", (_, response) => closeAfter(response));
      const closed = new Promise((resolve) => server.close(resolve));
      log("Finishing requests");
      const deadline = setTimeout(() => server.emit("idle"), 10_000);
      if (!isIdle()) await once(server, "idle");
      clearTimeout(deadline);
      // A connection with no request on it would keep the server open.
      server.closeAllConnections();
      await closed;
      log("Closed the server");
    },
  };
}
