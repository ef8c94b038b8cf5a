/**
 * Sends mail from templates. An application binds `Transport` and `Log`, contributes to
 * `Templates`, and lists `outbox`, with `retries` if it wants them.
 *
 * @module
 */

export { Log, type Message, Transport } from "./needs.ts";
export { Outbox, outbox } from "./outbox.ts";
export { retries } from "./retries.ts";
export { Render, type Template, Templates, templates } from "./templates.ts";
