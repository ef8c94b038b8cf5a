import { isWired, needsOf, Service, Two } from "../resolver/work.ts";

const built = new Array<Service | Two>(30);

function build(i: number): Service | Two {
  const [a, b] = needsOf(i);
  built[i] ??= i < 10 ? new Service(i) : new Two(build(a), build(b));
  return built[i];
}

export const isRight = isWired(build(29));
