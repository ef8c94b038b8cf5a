import { createResolver, singleton, token } from "../../mod.ts";
import { isWired, needsOf, range, Service, Two } from "../resolver/work.ts";

const T = range(30).map((i) => token(`t${i}`).of<Service | Two>());
const app = createResolver(T.map((each, i) => {
  const factory = i < 10 ? () => new Service(i) : (a: unknown, b: unknown) => new Two(a, b);
  return singleton(each, needsOf(i).map((j) => T[j]), factory);
}));

export const isRight = isWired(app.get(T[29]));
