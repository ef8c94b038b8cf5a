// Problem: a value exists only after sign-in, and changes with each one.

import { createResolver, lazy, provider, singleton, token, transient } from "@sheaf/sheaf";

const Holder = token("Holder").of<{ name: string }>();
const CurrentName = token("CurrentName").of<string>();
const Header = token("Header").of<() => string>();
const User = token("User").of<string>();
const Outbox = token("Outbox").of<string[]>();
const Send = token("Send").of<(to: string) => void>();

await using app = createResolver([
  // For what outlives a sign-in: a holder, read afresh through a provider. `lazy` reads it once.
  singleton(Holder, [], () => ({ name: "nobody" })),
  transient(CurrentName, [Holder], (holder) => holder.name),
  singleton(
    Header,
    [provider(CurrentName), lazy(CurrentName)],
    (now, first) => () => `provider: ${now()}, lazy: ${first()}`,
  ),
]);

// For what belongs to a sign-in: a scope. It is checked once, here.
const signIn = app.scope([User], [
  singleton(Outbox, [], (): string[] => [], {
    dispose: (outbox) => console.log(`Signed out, and sent: ${outbox.join("; ")}`),
  }),
  // A factory function: `from` and `outbox` are injected, and `to` comes at run time.
  singleton(Send, [User, Outbox], (from, outbox) => (to) => void outbox.push(`${from} to ${to}`)),
]);

const header = app.get(Header);
for (const name of ["admin", "guest"]) {
  await using session = signIn(name);
  app.get(Holder).name = name;
  console.log(header());
  session.get(Send)("support");
}
