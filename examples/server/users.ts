import { defineModule, intoSet, value } from "@sheaf/sheaf";
import { Middleware } from "./http.ts";

/** Trusts a header. A real application would check a session or a signature here. */
export const users = defineModule("users", () => [
  // The order makes this middleware run first, wherever this module is in the list of modules.
  value(intoSet(Middleware, { order: -2 }), async (c, next) => {
    c.set("user", c.req.header("X-User") ?? "guest");
    await next();
  }),
]);
