import * as sheaf from "../../mod.ts";
import { Four, Link, needsOf, range, Service, Ten, Two } from "./work.js";

const { createResolver, intoSet, singleton, token, transient } = sheaf;
const tokens = (length) => range(length).map((i) => token(`s${i}`).of());
const S = tokens(16);
const services = S.map((each, i) => singleton(each, [], () => new Service(i)));
const Top = token("Top").of();

function top(count, factory) {
  const app = createResolver([services, transient(Top, S.slice(0, count), factory)]);
  return () => app.get(Top);
}

export function get() {
  const app = createResolver(services);
  return (i) => app.get(S[i & 15]);
}

export function provider() {
  const holder = singleton(Top, [sheaf.provider(S[0])], (next) => new Link(next));
  const link = createResolver([services, holder]).get(Top);
  return () => link.next();
}

export const two = () => top(2, (a, b) => new Two(a, b));
export const four = () => top(4, (a, b, c, d) => new Four(a, b, c, d));
export const ten = () =>
  top(10, (a, b, c, d, e, f, g, h, i, j) => new Ten(a, b, c, d, e, f, g, h, i, j));

export function chain() {
  const L = tokens(10);
  const app = createResolver(
    L.map((each, i) => transient(each, i ? [L[i - 1]] : [], (next) => new Link(next))),
  );
  return () => app.get(L[9]);
}

export function set() {
  const All = token("All").setOf();
  const app = createResolver(
    range(20).map((i) => transient(intoSet(All), [], () => new Service(i))),
  );
  return () => app.get(All);
}

export function scope() {
  const Request = token("Request").of();
  const open = createResolver(services)
    .scope([Request], [singleton(Top, [Request], (request) => new Link(request))]);
  return (i, keep) => {
    const child = open(new Service(i));
    keep(child.get(Top));
    return child.dispose();
  };
}

export function create() {
  const T = tokens(30);
  const needs = T.map((_, i) => needsOf(i).map((j) => T[j]));
  return () =>
    createResolver(
      T.map((each, i) =>
        singleton(each, needs[i], i < 10 ? () => new Service(i) : (a, b) => new Two(a, b))
      ),
    ).get(T[29]);
}
