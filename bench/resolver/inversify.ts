import { Container, ContainerModule } from "inversify";
import process from "node:process";
import type { AsyncOperation, Operation } from "../scenario.ts";
import { describeModules, Four, keys, Link, needsOf, range, Service, Ten, Two } from "./work.ts";

/** With `jitless: false`, inversify generates code for each binding that it resolves. */
const jitless = !process.argv.includes("--jit");
const S = keys("s", 16);

function services() {
  const app = new Container({ jitless });
  S.forEach((key, i) => app.bind(key).toResolvedValue(() => new Service(i)).inSingletonScope());
  return app;
}

function top(count: number, factory: (...services: Service[]) => unknown) {
  const app = services();
  app.bind("top").toResolvedValue(factory, S.slice(0, count));
  return () => app.get("top");
}

export function get(): Operation<unknown> {
  const app = services();
  return (i) => app.get(S[i & 15]);
}

export function provider() {
  const app = services();
  app.bind("top").toDynamicValue(() => new Link(() => app.get("s0")));
  const link = app.get<Link<() => Service>>("top");
  return () => link.next();
}

export const two = () => top(2, (a, b) => new Two(a, b));
export const four = () => top(4, (a, b, c, d) => new Four(a, b, c, d));
export const ten = () =>
  top(10, (a, b, c, d, e, f, g, h, i, j) => new Ten(a, b, c, d, e, f, g, h, i, j));

export function chain() {
  const L = keys("l", 10);
  const app = new Container({ jitless });
  L.forEach((key, i) =>
    app.bind(key).toResolvedValue<Link[]>((next) => new Link(next), i ? [L[i - 1]] : [])
  );
  return () => app.get("l9");
}

export function set() {
  const app = new Container({ jitless });
  for (const i of range(20)) app.bind("all").toResolvedValue(() => new Service(i));
  return () => new Set(app.getAll("all"));
}

export function scope(): AsyncOperation<unknown> {
  const parent = services();
  const factory = (request: Service) => new Link(request);
  return (i, keep) => {
    const child = new Container({ parent, jitless });
    child.bind("request").toConstantValue(new Service(i));
    child.bind("top").toResolvedValue(factory, ["request"]).inSingletonScope();
    keep(child.get("top"));
    return child.unbindAllAsync();
  };
}

export function create() {
  const T = keys("t", 30);
  const needs = T.map((_, i) => needsOf(i).map((j) => T[j]));
  return () => {
    const app = new Container({ defaultScope: "Singleton", jitless });
    T.forEach((key, i) =>
      app.bind(key).toResolvedValue<unknown[]>(
        i < 10 ? () => new Service(i) : (a, b) => new Two(a, b),
        needs[i],
      )
    );
    return app.get("t29");
  };
}

export function modules() {
  const T = keys("t", 300);
  const all = describeModules().map(({ singletons }) => {
    const bound = singletons.map(({ id, needs }) => ({ id, deps: needs.map((j) => T[j]) }));
    return new ContainerModule(({ bind }) => {
      for (const { id, deps } of bound) {
        bind(T[id]).toResolvedValue<unknown[]>(
          deps.length ? (a, b) => new Two(a, b) : () => new Service(id),
          deps,
        );
      }
    });
  });
  return () => {
    const app = new Container({ defaultScope: "Singleton", jitless });
    app.load(...all);
    return app.get("t299");
  };
}
