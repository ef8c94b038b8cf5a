// Each scenario wired by hand.

import type { AsyncOperation, Operation } from "../scenario.ts";
import { describeModules, Four, Link, needsOf, range, Service, Ten, Two } from "./work.ts";

const S = range(16).map((i) => new Service(i));
const [a, b, c, d, e, f, g, h, i, j] = S;
const links = (length: number): Link => new Link(length > 1 ? links(length - 1) : undefined);

export const get = (): Operation<Service> => (n) => S[n & 15];
export const provider = () => () => a;
export const two = () => () => new Two(a, b);
export const four = () => () => new Four(a, b, c, d);
export const ten = () => () => new Ten(a, b, c, d, e, f, g, h, i, j);
export const chain = () => () => links(10);
export const scope = (): AsyncOperation<Link> => (n, keep) => keep(new Link(new Service(n)));

export const set = () => () => {
  const all = new Set<Service>();
  for (let n = 0; n < 20; n++) all.add(new Service(n));
  return all;
};

export function create() {
  const needs = range(30).map(needsOf);
  const build = (n: number, built: (Service | Two)[]): Service | Two =>
    built[n] ??= n < 10
      ? new Service(n)
      : new Two(build(needs[n][0], built), build(needs[n][1], built));
  return () => build(29, new Array(30));
}

export function modules() {
  const all = describeModules().flatMap(({ singletons }) => singletons);
  const build = (n: number, built: (Service | Two)[]): Service | Two => {
    const { needs } = all[n];
    return built[n] ??= needs.length
      ? new Two(build(needs[0], built), build(needs[1], built))
      : new Service(n);
  };
  return () => build(299, new Array(300));
}
