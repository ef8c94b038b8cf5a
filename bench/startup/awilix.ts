import { asFunction, createContainer } from "awilix";
import { isWired, needsOf, range, Service, Two } from "../resolver/work.ts";

const app = createContainer();
for (const i of range(30)) {
  const [a, b] = needsOf(i).map((j) => `t${j}`);
  const factory = i < 10
    ? () => new Service(i)
    : (c: Record<string, unknown>) => new Two(c[a], c[b]);
  app.register(`t${i}`, asFunction<Service | Two>(factory).singleton());
}

export const isRight = isWired(app.resolve("t29"));
