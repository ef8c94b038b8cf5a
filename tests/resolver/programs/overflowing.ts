// Overflows the stack in the way that its argument names. Prints the error, and the name of its cause.

import process from "node:process";
import {
  type Bindings,
  createResolver,
  defineModule,
  intoSet,
  provider,
  type Resolver,
  singleton,
  token,
  transient,
} from "@sheaf/sheaf";

const A = token("A").of<unknown>();
const All = token("All").setOf<unknown>();
const call = (get: () => unknown) => get();

const programs: Record<string, () => unknown> = {
  provider: () => createResolver([transient(A, [provider(A)], call)]).get(A),
  set: () => createResolver([transient(intoSet(All), [provider(All)], call)]).get(All),
  get() {
    const app: Resolver = createResolver([transient(A, [], () => app.get(A))]);
    app.get(A);
  },
  chain() {
    const T = Array.from({ length: 50_000 }, (_, i) => token(`T${i}`).of<unknown>());
    const links: Bindings = T.map((own, i) => singleton(own, [provider(T[i + 1] ?? T[0])], call));
    createResolver(links).get(T[0]);
  },
  module() {
    const users: (options: object) => Bindings = defineModule("users", () => [users({})]);
    users({});
  },
};

try {
  programs[process.argv[2]]();
} catch (error) {
  const { name, message, cause } = error as Error;
  console.log(`${name}: ${message.split("\n")[0]}\n${(cause as Error | undefined)?.name}`);
}
