// The rules of docs/services.md, written as plainly as possible and with no thought for speed.

import { IDS, levelOf, type Program } from "./service_programs.ts";

function closure(ids: number[], next: (id: number) => number[]) {
  const found = new Set(ids);
  for (const id of found) for (const n of next(id)) found.add(n);
  return [...found];
}

/** `id`, and all that must be built before it. */
const builtFor = ({ parts }: Program, id: number) => closure([id], (n) => parts[n].eager);

/** `id`, and all that it can reach, through providers too. */
export const reachedBy = ({ parts }: Program, id: number) =>
  closure([id], (n) => [...parts[n].eager, ...parts[n].deferred]);

/** When `start()` calls the factory of each singleton, if nothing fails and nothing is disposed. */
export function startTimes(program: Program) {
  const { parts, startedLevel } = program;
  const inSight = IDS.filter((id) => levelOf(id) <= startedLevel);
  const isAsync = (id: number) => parts[id].isAsync;
  const steps = inSight.filter((id) => parts[id].order !== undefined);
  const others = inSight.filter((id) => !steps.includes(id) && isAsync(id));
  const orderOf = (id: number) => parts[id].order ?? -Infinity;
  const latestNeed = (id: number) => Math.max(...builtFor(program, id).map(orderOf));

  const begins = new Map<number, number>();
  /** When `start()` first asks for each singleton. Its factory may wait longer, for a dependency. */
  const asked = new Map<number, number>();
  let now = 0;
  const endOf = (id: number) => begins.get(id)! + (isAsync(id) ? parts[id].startTime : 0);
  /** A sync singleton is built together with its first consumer. */
  function build(id: number, time: number) {
    begins.set(id, Math.min(time, begins.get(id) ?? Infinity));
    for (const dep of parts[id].eager) if (!isAsync(dep)) build(dep, time);
  }
  function startTogether(ids: number[]) {
    const all = closure(ids, (id) => parts[id].eager).sort((a, b) => a - b);
    for (const id of all.filter((id) => !asked.has(id))) asked.set(id, now);
    for (const id of all.filter((id) => isAsync(id) && !begins.has(id))) {
      const below = builtFor(program, id).filter((n) => n !== id && isAsync(n));
      build(id, Math.max(now, ...below.map(endOf)));
    }
    now = Math.max(now, ...all.filter(isAsync).map(endOf));
  }

  for (const order of [...new Set([0, ...steps.map(orderOf)])].sort((a, b) => a - b)) {
    const stage = steps.filter((id) => orderOf(id) === order);
    const due = others.filter((id) => Math.max(0, latestNeed(id)) === order);
    const plain = stage.filter((id) => !isAsync(id));
    const waitsForLaterStep = (id: number) =>
      steps.filter(isAsync).some((step) =>
        order < orderOf(step) && orderOf(step) <= latestNeed(id)
      );
    const forPlain = plain.length === 0 ? [] : [
      ...plain.flatMap((id) => reachedBy(program, id)).filter(isAsync),
      ...others.filter((id) => !waitsForLaterStep(id)),
    ];
    if (stage.some(isAsync)) startTogether([...stage.filter(isAsync), ...due]);
    startTogether([...due, ...forPlain]);
    startTogether(plain);
    for (const id of plain) build(id, now);
  }
  return { begins, asked };
}

/** Whether `a` drains before `b`, both in one resolver. */
export function drainsBefore(program: Program, a: number, b: number) {
  const { parts } = program;
  const orderOf = (id: number) =>
    Math.max(
      ...reachedBy(program, id)
        .filter((n) => levelOf(n) === levelOf(id))
        .map((n) => parts[n].order ?? (parts[n].drainTime === undefined ? -Infinity : 0)),
    );
  const needs = (x: number, y: number) => reachedBy(program, x).includes(y);
  return orderOf(a) > orderOf(b) || needs(a, b) && !needs(b, a);
}
