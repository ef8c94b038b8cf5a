import { Container } from "@inferdi/inferdi";
import type { App } from "../resolver/inferdi.ts";
import { isWired, needsOf, range, Service, Two } from "../resolver/work.ts";

/** Set when the program is built, because loading `node:process` for a flag would take time. */
declare const LOOSE: boolean;

const app = new Container({ strict: !LOOSE }) as App;
for (const i of range(30)) {
  const [a, b] = needsOf(i).map((j) => `t${j}`);
  app.registerFactory(`t${i}`, i < 10 ? () => new Service(i) : (c) => new Two(c.get(a), c.get(b)));
}

export const isRight = isWired(app.get("t29"));
