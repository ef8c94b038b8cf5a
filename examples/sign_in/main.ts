// Problem: a value exists only after sign-in, and changes with each sign-in.

import { createResolver, lazy, provider, singleton, token, transient } from "@sheaf/sheaf";

const Holder = token("Holder").of<{ name: string }>();
const CurrentName = token("CurrentName").of<string>();
const Header = token("Header").of<() => string>();
const User = token("User").of<string>();
const Outbox = token("Outbox").of<string[]>();
const Send = token("Send").of<(to: string) => void>();

await using app = createResolver([
  // A singleton lives longer than a sign-in, so it reads the name from a holder. `provider` reads
  // the name at each call. `lazy` reads the name once, and keeps it.
  singleton(Holder, [], () => ({ name: "nobody" })),
  transient(CurrentName, [Holder], (holder) => holder.name),
  singleton(
    Header,
    [provider(CurrentName), lazy(CurrentName)],
    (now, first) => () => `provider: ${now()}, lazy: ${first()}`,
  ),
]);

// Objects that belong to one sign-in go in a scope. The scope's bindings are checked once, here.
const signIn = app.scope([User], [
  singleton(Outbox, [], (): string[] => [], {
    dispose: (outbox) => console.log(`Signed out, and sent: ${outbox.join("; ")}`),
  }),
  // `Send` is a function. `from` and `outbox` are injected, and its caller passes `to`.
  singleton(Send, [User, Outbox], (from, outbox) => (to) => void outbox.push(`${from} to ${to}`)),
]);

const header = app.get(Header);
for (const name of ["admin", "guest"]) {
  await using session = signIn(name);
  app.get(Holder).name = name;
  console.log(header());
  session.get(Send)("support");
}
