import { defineModule, scope, singleton } from "@sheaf/sheaf";
import { unitOfWork, Writes } from "./database.ts";
import { OpenScope, User } from "./http.ts";
import { Label, labelledLogging, Log } from "./log.ts";

/** Gives each request a scope, with its user, its transaction and a log that names the request. */
export const requests = defineModule("requests", () => [
  singleton(
    OpenScope,
    [scope([User, Label, Writes], [unitOfWork(), labelledLogging()], [Log])],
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
        // If disposing the scope fails, the error handler needs the log after the scope has closed.
        c.set("log", request.get(Log));
        await next();
      };
    },
  ),
]);
