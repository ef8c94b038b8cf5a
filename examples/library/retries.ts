import { decorate, defineModule, type Module } from "@sheaf/sheaf";
import { Log, Transport } from "./needs.ts";

/** Wraps the application's `Transport`, so that each message is tried up to `attempts` times. */
export const retries: Module<[attempts: number], never, "Transport" | "Log"> = defineModule(
  "retries",
  (attempts) => [
    decorate(Transport, [Log], (transport, log) => async (message) => {
      for (let attempt = 1; attempt < attempts; attempt++) {
        try {
          return await transport(message);
        } catch (error) {
          log(`Attempt ${attempt} for ${message.to} failed: ${error}`);
        }
      }
      await transport(message);
    }),
  ],
);
