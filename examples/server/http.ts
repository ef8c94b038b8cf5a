// The tokens that features contribute to, and the module that turns them into a Hono app.

import { defineModule, type Resolver, singleton, token } from "@sheaf/sheaf";
import { type Context, Hono, type MiddlewareHandler } from "hono";
import { HTTPException } from "hono/http-exception";

/** What one request can reach. */
export type RequestScope = Resolver<"User" | "Work">;
export type Route = (c: Context, scope: RequestScope) => Response | Promise<Response>;
type OpenScope = (user: string) => RequestScope;

export const User = token("User").of<string>();
/** Keyed by method and path, as in "GET /notes". Two modules cannot claim one. */
export const Routes = token("Routes").mapOf<string, Route>();
export const Middleware = token("Middleware").setOf<MiddlewareHandler>();
export const CreateApi = token("CreateApi").of<(open: OpenScope) => Hono>();

export function refuse(status: 400 | 401 | 409, message: string): never {
  throw new HTTPException(status, { message });
}

export const http = defineModule("http", () => [
  singleton(CreateApi, [Routes, Middleware], (routes, middleware) => (open) => {
    const api = new Hono();
    for (const each of middleware) api.use(each);
    for (const [key, route] of routes) {
      const [method, path] = key.split(" ");
      api.on(method, path, async (c: Context) => {
        await using scope = open(c.get("user"));
        return await route(c, scope);
      });
    }
    return api.onError((error, c) => {
      if (error instanceof HTTPException) return c.json({ error: error.message }, error.status);
      console.error(error);
      return c.json({ error: "The server failed" }, 500);
    });
  }),
]);
