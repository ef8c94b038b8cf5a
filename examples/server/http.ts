// The tokens that features contribute to, and the module that turns them into a Hono app.

import { alias, defineModule, intoSet, type Resolver, singleton, token } from "@sheaf/sheaf";
import { type Context, Hono, type MiddlewareHandler } from "hono";
import { HTTPException } from "hono/http-exception";
import { inspect } from "node:util";
import { Log } from "./log.ts";

/** What one request can reach. */
export type RequestScope = Resolver<"User" | "Work" | "Log">;
/** What middleware leaves on a request: users.ts sets `user`, and requests.ts the rest. */
export type Env = { Variables: { user: string; scope: RequestScope; log?: Log } };
export type Route = (c: Context<Env>, scope: RequestScope) => Response | Promise<Response>;

export const User = token("User").of<string>();
/** Keyed by method and path, as in "GET /notes". Two modules cannot claim one. */
export const Routes = token("Routes").mapOf<string, Route>();
export const Middleware = token("Middleware").setOf<MiddlewareHandler<Env>>();
/** The middleware that gives each request its scope. No route works without it. */
export const OpenScope = token("OpenScope").of<MiddlewareHandler<Env>>();
export const Api = token("Api").of<Hono<Env>>();

export function refuse(status: 400 | 401 | 409 | 413, message: string): never {
  throw new HTTPException(status, { message });
}

function respondToError(error: Error, c: Context<Env>, log: Log): Response {
  if (error instanceof HTTPException) {
    log(`Refused with ${error.status}: ${error.message}`);
    return c.json({ error: error.message }, error.status);
  }
  log(`Failed: ${inspect(error)}`);
  return c.json({ error: "The server failed" }, 500);
}

export const http = defineModule("http", () => [
  // After the user is known, and ahead of any middleware that may refuse the request.
  alias(intoSet(Middleware, { order: -1 }), OpenScope),
  singleton(Api, [Routes, Middleware, Log], (routes, middleware, log) => {
    const api = new Hono<Env>();
    for (const each of middleware) api.use(each);
    for (const [key, route] of routes) {
      const [method, path] = key.split(" ");
      api.on(method, path, (c) => route(c, c.get("scope")));
    }
    api.onError((error, c) => respondToError(error, c, c.get("log") ?? log));
    return api;
  }),
]);
