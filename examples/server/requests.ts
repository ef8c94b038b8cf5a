import { defineModule, scope, singleton } from "@sheaf/sheaf";
import { unitOfWork, Writes } from "./database.ts";
import { OpenScope, User } from "./http.ts";
import { Log, RequestLabel, requestLogging } from "./log.ts";

/** Gives each request a scope, with its user, its transaction and a log that names it. */
export const requests = defineModule("requests", () => [
  singleton(
    OpenScope,
    [scope([User, RequestLabel, Writes], [unitOfWork(), requestLogging()], [Log])],
    (open) => {
      let count = 0;
      return async (c, next) => {
        count++;
        const user = c.get("user");
        const { pathname } = new URL(c.req.url);
        const { method } = c.req;
        const writes = method !== "GET" && method !== "HEAD";
        await using request = open(user, `#${count} ${method} ${pathname} by ${user}`, writes);
        c.set("scope", request);
        // Kept apart from the scope, which is closed by the time that a failure to close is logged.
        c.set("log", request.get(Log));
        await next();
      };
    },
  ),
]);
