import { defineModule, intoSet, value } from "@sheaf/sheaf";
import { bodyLimit } from "hono/body-limit";
import { Middleware, refuse } from "./http.ts";

/** Responds with 413 as soon as the Content-Length, or the chunks so far, exceed `maxBytes`. */
export const limits = defineModule("limits", (maxBytes: number) => [
  value(
    intoSet(Middleware),
    bodyLimit({
      maxSize: maxBytes,
      onError: () => refuse(413, `The body is over ${maxBytes} bytes`),
    }),
  ),
]);
