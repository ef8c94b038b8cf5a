// What the soak puts a resolver through: scopes that are disposed while they wait for its start.

import {
  asyncProvider,
  asyncSingleton,
  createResolver,
  ResolveError,
  singleton,
  token,
} from "../mod.ts";
import type { Workload } from "./workloads.ts";

const Db = token("Db").of<unknown>();
const Users = token("Users").of<unknown>();
const Work = token("Work").of<unknown>();

export function abandoning(): Workload {
  const connection = Promise.withResolvers<void>();
  const app = createResolver([
    asyncSingleton(Db, [], () => connection.promise),
    singleton(Users, [Db], (db) => ({ db })),
  ]);
  const open = app.scope([], [asyncSingleton(Work, [Users], (users) => ({ users }))]);

  async function abandon(way: number): Promise<void> {
    const scope = open();
    const requests = [
      () => scope.getAsync(Db),
      () => scope.getAsync(Users),
      () => scope.getAsync(Work),
      () => scope.get(asyncProvider(Db))(),
    ];
    const [outcome] = await Promise.all([
      requests[way]().catch((error) => error),
      scope.start(),
      scope.dispose(),
    ]);
    if (!(outcome instanceof ResolveError)) throw new Error(`Wrong outcome: ${outcome}`);
  }

  return {
    async advance(count) {
      for (let i = 0; i < count; i++) await abandon(i % 4);
    },
    [Symbol.asyncDispose]() {
      connection.resolve();
      return app.dispose();
    },
  };
}
