// The tokens that features contribute to, and the module that turns them into a Hono app.

import { alias, defineModule, intoSet, type Resolver, singleton, token } from "@sheaf/sheaf";
import { type Context, Hono, type MiddlewareHandler } from "hono";
import { HTTPException } from "hono/http-exception";
import { inspect } from "node:util";
import { Log } from "./log.ts";

/** The resolver of one request, with the tokens that a route may get from it. */
export type RequestScope = Resolver<"User" | "Work" | "Log">;
/** The variables of a request. users.ts sets `user`, and requests.ts sets `scope` and `log`. */
export type Env = { Variables: { user: string; scope: RequestScope; log?: Log } };
export type Route = (c: Context<Env>, scope: RequestScope) => Response | Promise<Response>;

export const User = token("User").of<string>();
/** The key is a method and a path, as in "GET /notes". Two modules cannot use the same key. */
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
  // The scope opens after users.ts has set the user, and before any middleware can reject the
  // request, so that the log of a rejection names the request.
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
