import { Container } from "inversify";
import { isWired, needsOf, range, Service, Two } from "../resolver/work.ts";

const app = new Container({ defaultScope: "Singleton" });
for (const i of range(30)) {
  const factory = i < 10 ? () => new Service(i) : (a: unknown, b: unknown) => new Two(a, b);
  app.bind(`t${i}`).toResolvedValue<unknown[]>(factory, needsOf(i).map((j) => `t${j}`));
}

export const isRight = isWired(app.get("t29"));
