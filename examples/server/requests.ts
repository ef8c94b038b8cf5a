import { defineModule, scope, singleton } from "@sheaf/sheaf";
import { unitOfWork } from "./database.ts";
import { OpenScope, User } from "./http.ts";
import { Log, RequestLabel, requestLogging } from "./log.ts";

/** Gives each request a scope, with its user, its transaction and a log that names it. */
export const requests = defineModule("requests", () => [
  singleton(
    OpenScope,
    [scope([User, RequestLabel], [unitOfWork(), requestLogging()], [Log])],
    (open) => {
      let count = 0;
      return async (c, next) => {
        count++;
        const user = c.get("user");
        const { pathname } = new URL(c.req.url);
        await using request = open(user, `#${count} ${c.req.method} ${pathname} by ${user}`);
        c.set("scope", request);
        // Kept apart from the scope, which is closed by the time that a failure to close is logged.
        c.set("log", request.get(Log));
        await next();
      };
    },
  ),
]);
