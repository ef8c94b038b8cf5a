import { createInjector, Scope } from "typed-inject";
import { Four, keys, Link, needsOf, Service, Ten, Two } from "./work.js";

const S = keys("s", 16);

function needing(inject, factory) {
  factory.inject = inject;
  return factory;
}

const services = (count) =>
  S.slice(0, count).reduce(
    (app, key, i) => app.provideFactory(key, () => new Service(i)),
    createInjector(),
  );

function top(count, factory) {
  const app = services(count).provideFactory(
    "top",
    needing(S.slice(0, count), factory),
    Scope.Transient,
  );
  return () => app.resolve("top");
}

export function get() {
  const app = services(16);
  return (i) => app.resolve(S[i & 15]);
}

export function provider() {
  const link = services(1)
    .injectFunction(needing(["$injector"], (app) => new Link(() => app.resolve("s0"))));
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
        needing(i ? [L[i - 1]] : [], (next) => new Link(next)),
        Scope.Transient,
      ),
    createInjector(),
  );
  return () => app.resolve("l9");
}

export function set() {
  const M = keys("m", 20);
  const app = M
    .reduce(
      (app, key, i) => app.provideFactory(key, () => new Service(i), Scope.Transient),
      createInjector(),
    )
    .provideFactory("all", needing(M, (...all) => new Set(all)), Scope.Transient);
  return () => app.resolve("all");
}

export function scope() {
  const app = services(16);
  const factory = needing(["request"], (request) => new Link(request));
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
          needing(
            needs[i],
            i < 10 ? () => new Service(i) : (a, b) => new Two(a, b),
          ),
        ),
      createInjector(),
    ).resolve("t29");
}
