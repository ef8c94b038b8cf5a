import { serve } from "@hono/node-server";
import { asyncSingleton, atStart, defineModule, token } from "@sheaf/sheaf";
import type { Hono } from "hono";
import { once } from "node:events";
import type { Server, ServerResponse } from "node:http";
import type { AddressInfo, Socket } from "node:net";
import { Api, type Env } from "./http.ts";
import { Log } from "./log.ts";

interface Listener {
  /** Accepts no more connections, and resolves when every request has finished. */
  finish(): Promise<void>;
}

const Listener = token("Listener").of<Listener>();

/** Serves the API on loopback. Its order is the highest, so it starts last and drains first. */
export const httpServer = defineModule("httpServer", (port: number) => [
  asyncSingleton(
    [Listener, atStart({ order: 1 })],
    [Api, Log],
    (api, log) => listen(api, port, log),
    { drain: (listener) => listener.finish() },
  ),
]);

function closeAfter(response: ServerResponse): void {
  if (!response.headersSent) response.setHeader("Connection", "close");
}

async function listen(api: Hono<Env>, port: number, log: Log): Promise<Listener> {
  // A request has finished when its response is sent and its handler has ended. If the client
  // disconnects, the handler ends later than the response, so the two are tracked separately.
  let handlers = 0;
  // A connection sends its responses in order, so only its last response needs to be tracked.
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
    async finish() {
      // `close` refuses new connections, but a client could keep using a connection that is open.
      lastResponses.forEach(closeAfter);
      server.on("request", (_, response) => closeAfter(response));
      const closed = new Promise((resolve) => server.close(resolve));
      log("Finishing requests");
      if (!isIdle()) await once(server, "idle");
      // A connection with no request on it would keep the server open.
      server.closeAllConnections();
      await closed;
      log("Closed the server");
    },
  };
}
