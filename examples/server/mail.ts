import { defineModule, singleton, token } from "@sheaf/sheaf";
import { setTimeout as sleep } from "node:timers/promises";
import { Log } from "./log.ts";

export const SendMail = token("SendMail").of<(user: string, text: string) => Promise<void>>();

/**
 * A module for a job's scope. It imitates a slow mail service, and only writes to the log. No
 * transaction can roll back a mail, so a job that has begun must be allowed to finish.
 */
export const mail = defineModule("mail", () => [
  singleton(SendMail, [Log], (log) => async (user, text) => {
    log(`Sending ${JSON.stringify(text)} to ${JSON.stringify(user)}`);
    await sleep(20);
    log("Sent");
  }),
]);
