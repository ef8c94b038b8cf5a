import { defineModule, intoSet, value } from "@sheaf/sheaf";
import { bodyLimit } from "hono/body-limit";
import { Middleware, refuse } from "./http.ts";

/** Refuses a larger body by its Content-Length, or else as soon as its chunks pass `maxBytes`. */
export const limits = defineModule("limits", (maxBytes: number) => [
  value(
    intoSet(Middleware),
    bodyLimit({
      maxSize: maxBytes,
      onError: () => refuse(413, `The body is over ${maxBytes} bytes`),
    }),
  ),
]);
