import { decorate, defineModule, token, value } from "@sheaf/sheaf";

export type Log = (text: string) => void;

export const Log = token("Log").of<Log>();
/** Names a request or a job in the log, as in "#7 POST /notes by me" or "job 3". */
export const Label = token("Label").of<string>();

export const logging = defineModule("logging", () => [
  value(Log, (text) => console.log(text)),
]);

/** A module for a scope. It puts the scope's label before each line that is logged in the scope. */
export const labelledLogging = defineModule("labelledLogging", () => [
  decorate(Log, [Label], (log, label) => (text) => {
    for (const line of text.split("\n")) log(`[${label}] ${line}`);
  }),
]);
