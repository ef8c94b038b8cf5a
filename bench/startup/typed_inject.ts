import { createInjector } from "typed-inject";
import type { App } from "../resolver/typed_inject.ts";
import { isWired, needsOf, range, Service, Two } from "../resolver/work.ts";

let app = createInjector() as App;
for (const i of range(30)) {
  const factory = i < 10 ? () => new Service(i) : (a: unknown, b: unknown) => new Two(a, b);
  const inject = needsOf(i).map((j) => `t${j}`);
  app = app.provideFactory(`t${i}`, Object.assign(factory, { inject }));
}

export const isRight = isWired(app.resolve("t29"));
