import { Container, type RegistrationKind, type Spec } from "@inferdi/inferdi";
import process from "node:process";
import type { AsyncOperation, Operation } from "../scenario.ts";
import { describeModules, Four, keys, Link, needsOf, Service, Ten, Two } from "./work.ts";

/** A container whose keys are made in loops, where the compiler cannot follow them. */
export type App<T = unknown> =
  & Omit<Container<Record<string, Spec<T>>>, "registerFactory" | "registerValue" | "createScope">
  & {
    registerFactory(key: string, factory: (c: App<T>) => unknown, kind?: RegistrationKind): App<T>;
    registerValue(key: string, value: T): App<T>;
    createScope(): App<T>;
  };

const options = { strict: !process.argv.includes("--loose") };
const S = keys("s", 16);

function services() {
  const app = new Container(options) as App<Service>;
  S.forEach((key, i) => app.registerFactory(key, () => new Service(i)));
  return app;
}

// Factories measure faster than registerClass, whose one `new` serves every class.
function top(factory: (c: App<Service>) => unknown) {
  const app = services().registerFactory("top", factory, "transient");
  return () => app.get("top");
}

export function get(): Operation<unknown> {
  const app = services();
  return (i) => app.get(S[i & 15]);
}

export function provider() {
  const link = services()
    .registerFactory("top", (c) => new Link(() => c.get("s0")))
    .get("top") as unknown as Link<() => Service>;
  return () => link.next();
}

export const two = () => top((c) => new Two(c.get("s0"), c.get("s1")));
export const four = () => top((c) => new Four(c.get("s0"), c.get("s1"), c.get("s2"), c.get("s3")));
export const ten = () =>
  top((c) =>
    new Ten(
      c.get("s0"),
      c.get("s1"),
      c.get("s2"),
      c.get("s3"),
      c.get("s4"),
      c.get("s5"),
      c.get("s6"),
      c.get("s7"),
      c.get("s8"),
      c.get("s9"),
    )
  );

export function chain() {
  const L = keys("l", 10);
  const app = new Container(options) as App;
  L.forEach((key, i) => {
    const next = L[i - 1];
    app.registerFactory(key, i ? (c) => new Link(c.get(next)) : () => new Link(), "transient");
  });
  return () => app.get("l9");
}

export function set() {
  const M = keys("m", 20);
  const app = new Container(options) as App;
  M.forEach((key, i) => app.registerFactory(key, () => new Service(i), "transient"));
  app.registerFactory("all", (c) => {
    const all = new Set<unknown>();
    for (const key of M) all.add(c.get(key));
    return all;
  }, "transient");
  return () => app.get("all");
}

export function scope(): AsyncOperation<unknown> {
  const app = services().registerFactory("top", (c) => new Link(c.get("request")), "scoped");
  return (i, keep) => {
    const child = app.createScope().registerValue("request", new Service(i));
    keep(child.get("top"));
    return child.dispose();
  };
}

export function create() {
  const T = keys("t", 30);
  const needs = T.map((_, i) => needsOf(i).map((j) => T[j]));
  return () => {
    const app = new Container(options) as App;
    T.forEach((key, i) =>
      app.registerFactory(
        key,
        i < 10 ? () => new Service(i) : (c) => new Two(c.get(needs[i][0]), c.get(needs[i][1])),
      )
    );
    return app.get("t29");
  };
}

export function modules() {
  const T = keys("t", 300);
  const all = describeModules().map(({ singletons }) => (app: App) => {
    for (const { id, needs } of singletons) {
      app.registerFactory(
        T[id],
        needs.length
          ? (c) => new Two(c.get(T[needs[0]]), c.get(T[needs[1]]))
          : () => new Service(id),
      );
    }
  });
  return () => {
    const app = new Container(options) as App;
    for (const module of all) module(app);
    return app.get("t299");
  };
}
