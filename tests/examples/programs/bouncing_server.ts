// The server example, with a mail service that rejects the text "bounce".

import { createResolver, override, value } from "@sheaf/sheaf";
import process from "node:process";
import { notesApp } from "../../../examples/server/app.ts";
import { SendMail } from "../../../examples/server/mail.ts";
import { run } from "../../../examples/server/run.ts";

const bouncing = value(override(SendMail), (_, text) => {
  if (text === "bounce") return Promise.reject(new Error("No such mailbox"));
  console.log(`Delivered ${text}`);
  return Promise.resolve();
});

const [port, path] = process.argv.slice(2);
await run(createResolver([notesApp(path, Number(port)), bouncing]));
