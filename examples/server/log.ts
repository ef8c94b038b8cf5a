import { decorate, defineModule, token, value } from "@sheaf/sheaf";

export type Log = (text: string) => void;

export const Log = token("Log").of<Log>();
/** Tells one request from the rest, as in "#7 POST /notes by me". */
export const RequestLabel = token("RequestLabel").of<string>();

export const logging = defineModule("logging", () => [
  value(Log, (text) => console.log(text)),
]);

/** For a request's scope. Whatever logs there names the request, without knowing of it. */
export const requestLogging = defineModule("requestLogging", () => [
  decorate(Log, [RequestLabel], (log, label) => (text) => {
    for (const line of text.split("\n")) log(`[${label}] ${line}`);
  }),
]);
