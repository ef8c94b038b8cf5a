import { Container } from "inversify";
import { isWired, needsOf, range, Service, Two } from "../resolver/work.ts";

/** Set when the program is built, because loading `node:process` for a flag would take time. */
declare const JIT: boolean;

const app = new Container({ defaultScope: "Singleton", jitless: !JIT });
for (const i of range(30)) {
  const factory = i < 10 ? () => new Service(i) : (a: unknown, b: unknown) => new Two(a, b);
  app.bind(`t${i}`).toResolvedValue<unknown[]>(factory, needsOf(i).map((j) => `t${j}`));
}

export const isRight = isWired(app.get("t29"));
