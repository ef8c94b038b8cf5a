import { createInjector, type Injector, Scope } from "typed-inject";
import type { AsyncOperation, Operation } from "../scenario.ts";
import { describeModules, Four, keys, Link, needsOf, Service, Ten, Two } from "./work.ts";

/** An injector whose keys are made in loops, where the compiler cannot follow them. */
export interface App extends Pick<Injector, "dispose"> {
  provideFactory(key: string, factory: Factory, scope?: Scope): App;
  provideValue(key: string, value: unknown): App;
  injectFunction<T>(factory: Factory<T>): T;
  resolve(key: string): unknown;
}

type Factory<T = unknown> = ((...args: never[]) => T) & { inject?: string[] };

const S = keys("s", 16);

function needing<T>(inject: string[], factory: Factory<T>): Factory<T> {
  factory.inject = inject;
  return factory;
}

const services = (count: number) =>
  S.slice(0, count).reduce(
    (app, key, i) => app.provideFactory(key, () => new Service(i)),
    createInjector() as App,
  );

function top(count: number, factory: (...services: Service[]) => unknown) {
  const app = services(count).provideFactory(
    "top",
    needing(S.slice(0, count), factory),
    Scope.Transient,
  );
  return () => app.resolve("top");
}

export function get(): Operation<unknown> {
  const app = services(16);
  return (i) => app.resolve(S[i & 15]);
}

export function provider() {
  const link = services(1)
    .injectFunction(needing(["$injector"], (app: App) => new Link(() => app.resolve("s0"))));
  return () => link.next();
}

export const two = () => top(2, (a, b) => new Two(a, b));
export const four = () => top(4, (a, b, c, d) => new Four(a, b, c, d));
export const ten = () =>
  top(10, (a, b, c, d, e, f, g, h, i, j) => new Ten(a, b, c, d, e, f, g, h, i, j));

export function chain() {
  const L = keys("l", 10);
  const app = L.reduce(
    (app, key, i) =>
      app.provideFactory(
        key,
        needing(i ? [L[i - 1]] : [], (next?: Link) => new Link(next)),
        Scope.Transient,
      ),
    createInjector() as App,
  );
  return () => app.resolve("l9");
}

export function set() {
  const M = keys("m", 20);
  const app = M
    .reduce(
      (app, key, i) => app.provideFactory(key, () => new Service(i), Scope.Transient),
      createInjector() as App,
    )
    .provideFactory("all", needing(M, (...all: Service[]) => new Set(all)), Scope.Transient);
  return () => app.resolve("all");
}

export function scope(): AsyncOperation<unknown> {
  const app = services(16);
  const factory = needing(["request"], (request: Service) => new Link(request));
  return (i, keep) => {
    const child = app.provideValue("request", new Service(i));
    keep(child.provideFactory("top", factory).resolve("top"));
    return child.dispose();
  };
}

export function create() {
  const T = keys("t", 30);
  const needs = T.map((_, i) => needsOf(i).map((j) => T[j]));
  return () =>
    T.reduce(
      (app, key, i) =>
        app.provideFactory(
          key,
          needing<Service | Two>(
            needs[i],
            i < 10 ? () => new Service(i) : (a: unknown, b: unknown) => new Two(a, b),
          ),
        ),
      createInjector() as App,
    ).resolve("t29");
}

export function modules() {
  const T = keys("t", 300);
  const all = describeModules().map(({ singletons }) => {
    const bound = singletons.map(({ id, needs }) => ({ id, deps: needs.map((j) => T[j]) }));
    return (before: App) =>
      bound.reduce((app, { id, deps }) =>
        app.provideFactory(
          T[id],
          needing<Service | Two>(
            deps,
            deps.length ? (a: unknown, b: unknown) => new Two(a, b) : () => new Service(id),
          ),
        ), before);
  });
  return () => all.reduce((app, module) => module(app), createInjector() as App).resolve("t299");
}
