// Problem: a published library must declare its types, and its users still want the compile-time
// check. Leave out the binding of `Transport` or `Log`, and this file does not compile.

import { createResolver, intoMap, singleton, value } from "@sheaf/sheaf";
import { Log, Outbox, outbox, retries, Templates, Transport } from "../library/mod.ts";

/** A fake mail server, which rejects the first message. */
function createTransport(): Transport {
  let isBusy = true;
  return ({ from, to, text }) => {
    if (isBusy) {
      isBusy = false;
      return Promise.reject(new Error("The server is busy"));
    }
    console.log(`From ${from} to ${to}: ${text}`);
    return Promise.resolve();
  };
}

await using app = createResolver([
  outbox("shop@example.com"),
  retries(3),
  singleton(Transport, [], createTransport),
  value(Log, (line) => console.log(line)),
  value(intoMap(Templates, "welcome"), (to) => `Welcome, ${to}`),
  value(intoMap(Templates, "shipped"), () => "Your wheat is on its way"),
]);

const mail = app.get(Outbox);
mail.add("welcome", "baker@example.com");
mail.add("shipped", "miller@example.com");
console.log("Queued the mail");
