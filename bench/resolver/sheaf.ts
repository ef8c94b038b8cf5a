import * as sheaf from "../../mod.ts";
import type { AsyncOperation, Operation } from "../scenario.ts";
import { describeModules, Four, Link, needsOf, range, Service, Ten, Two } from "./work.ts";

const { createResolver, defineModule, intoSet, singleton, token, transient } = sheaf;
const tokens = <T>(length: number) => range(length).map((i) => token(`s${i}`).of<T>());
const S = tokens<Service>(16);
const services = S.map((each, i) => singleton(each, [], () => new Service(i)));
const Top = token("Top").of<unknown>();

function top(count: number, factory: (...services: Service[]) => unknown) {
  const app = createResolver([services, transient(Top, S.slice(0, count), factory)]);
  return () => app.get(Top);
}

export function get(): Operation<unknown> {
  const app = createResolver(services);
  return (i) => app.get(S[i & 15]);
}

export function provider() {
  const holder = singleton(Top, [sheaf.provider(S[0])], (next) => new Link(next));
  const link = createResolver([services, holder]).get(Top) as Link<() => Service>;
  return () => link.next();
}

export const two = () => top(2, (a, b) => new Two(a, b));
export const four = () => top(4, (a, b, c, d) => new Four(a, b, c, d));
export const ten = () =>
  top(10, (a, b, c, d, e, f, g, h, i, j) => new Ten(a, b, c, d, e, f, g, h, i, j));

export function chain() {
  const L = tokens<Link>(10);
  const app = createResolver(
    L.map((each, i) => transient(each, i ? [L[i - 1]] : [], (next?: Link) => new Link(next))),
  );
  return () => app.get(L[9]);
}

export function set() {
  const All = token("All").setOf<Service>();
  const app = createResolver(
    range(20).map((i) => transient(intoSet(All), [], () => new Service(i))),
  );
  return () => app.get(All);
}

export function scope(): AsyncOperation<unknown> {
  const Request = token("Request").of<Service>();
  const open = createResolver(services)
    .scope([Request], [singleton(Top, [Request], (request) => new Link(request))]);
  return (i, keep) => {
    const child = open(new Service(i));
    keep(child.get(Top));
    return child.dispose();
  };
}

export function create() {
  const T = tokens<Service | Two>(30);
  const needs = T.map((_, i) => needsOf(i).map((j) => T[j]));
  return () =>
    createResolver(
      T.map((each, i) =>
        singleton(
          each,
          needs[i],
          i < 10 ? () => new Service(i) : (a: unknown, b: unknown) => new Two(a, b),
        )
      ),
    ).get(T[29]);
}

export function modules(isWrapped: boolean) {
  const T = tokens<Service | Two>(300);
  const all: (() => sheaf.Bindings)[] = describeModules().map(({ lists, singletons }, position) => {
    const bound = singletons.map(({ id, needs }) => ({ id, deps: needs.map((j) => T[j]) }));
    return defineModule(`m${position}`, () => [
      lists.map((listed) => all[listed]()),
      bound.map(({ id, deps }) =>
        singleton(
          T[id],
          deps,
          deps.length ? (a: unknown, b: unknown) => new Two(a, b) : () => new Service(id),
        )
      ),
    ]);
  });
  const list = () => all.map((module) => module());
  const application = isWrapped ? defineModule("application", list) : list;
  return () => createResolver(application()).get(T[299]);
}
