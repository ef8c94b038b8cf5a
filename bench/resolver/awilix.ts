import { asFunction, asValue, type AwilixContainer, createContainer } from "awilix";
import type { AsyncOperation, Operation } from "../scenario.ts";
import { describeModules, Four, keys, Link, needsOf, Service, Ten, Two } from "./work.ts";

/** What a factory reads its dependencies from. */
type Cradle<T = unknown> = Record<string, T>;

const S = keys("s", 16);

function services() {
  const app = createContainer();
  S.forEach((key, i) => app.register(key, asFunction(() => new Service(i)).singleton()));
  return app;
}

function top<T>(factory: (c: Cradle<Service>) => T) {
  const app = services().register("top", asFunction(factory));
  return () => app.resolve<T>("top");
}

export function get(): Operation<unknown> {
  const app = services();
  return (i) => app.resolve(S[i & 15]);
}

export function provider() {
  const link = top((c) => new Link(() => c.s0))();
  return () => link.next();
}

export const two = () => top((c) => new Two(c.s0, c.s1));
export const four = () => top((c) => new Four(c.s0, c.s1, c.s2, c.s3));
export const ten = () =>
  top((c) => new Ten(c.s0, c.s1, c.s2, c.s3, c.s4, c.s5, c.s6, c.s7, c.s8, c.s9));

export function chain() {
  const L = keys("l", 10);
  const app = createContainer();
  L.forEach((key, i) =>
    app.register(key, asFunction((c: Cradle) => new Link(i ? c[L[i - 1]] : undefined)))
  );
  return () => app.resolve("l9");
}

export function set() {
  const M = keys("m", 20);
  const app = createContainer();
  M.forEach((key, i) => app.register(key, asFunction(() => new Service(i))));
  app.register("all", asFunction(() => new Set(M.map((key) => app.resolve(key)))));
  return () => app.resolve("all");
}

export function scope(): AsyncOperation<unknown> {
  const app = services().register("top", asFunction((c: Cradle) => new Link(c.request)).scoped());
  return (i, keep) => {
    const child = app.createScope().register("request", asValue(new Service(i)));
    keep(child.resolve("top"));
    return child.dispose();
  };
}

export function create() {
  const T = keys("t", 30);
  const needs = T.map((_, i) => needsOf(i).map((j) => T[j]));
  return () => {
    const app = createContainer();
    T.forEach((key, i) => {
      const factory: (c: Cradle) => Service | Two = i < 10
        ? () => new Service(i)
        : (c: Cradle) => new Two(c[needs[i][0]], c[needs[i][1]]);
      app.register(key, asFunction(factory).singleton());
    });
    return app.resolve("t29");
  };
}

export function modules() {
  const T = keys("t", 300);
  const all = describeModules().map(({ singletons }) => (app: AwilixContainer) => {
    for (const { id, needs } of singletons) {
      const factory: (c: Cradle) => Service | Two = needs.length
        ? (c: Cradle) => new Two(c[T[needs[0]]], c[T[needs[1]]])
        : () => new Service(id);
      app.register(T[id], asFunction(factory).singleton());
    }
  });
  return () => {
    const app = createContainer();
    for (const module of all) module(app);
    return app.resolve("t299");
  };
}
