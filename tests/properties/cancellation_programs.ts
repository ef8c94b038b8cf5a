import fc from "fast-check";

export const KINDS = ["actions", "callback", "stream", "iterable"] as const;
export const POLICIES = ["latest", "serial", "concurrent", "leading"] as const;
export type Kind = typeof KINDS[number];
export type Topic = "a" | "b";

/** The code of one run. It starts by opening a stream, or else it shares its parent's. */
export interface Program {
  opens: Kind | undefined;
  copiesContext: boolean;
  readsSignal: boolean;
  body: Step[];
}

export type Step =
  | { do: "delay"; ms: number }
  | { do: "ticks"; count: number }
  | { do: "take from trigger"; topic: Topic; timeout: number | undefined }
  | { do: "take from stream"; timeout: number | undefined }
  | { do: "take without awaiting"; topic: Topic }
  | { do: "open"; kind: Kind }
  | { do: "yield"; type: "said" | "stop" }
  | { do: "throw" }
  | { do: "cancel"; index: number }
  | { do: "loop"; rounds: number; body: Step[] }
  | { do: "try"; body: Step[]; catch: Step[] | undefined; finally: Step[] }
  | { do: "fork"; joins: boolean; program: Program }
  | { do: "policy"; policy: typeof POLICIES[number]; topic: Topic; program: Program };

/** What the outside does to the store. Afterwards it waits so many microtasks, or a whole turn. */
export interface Move {
  do: Topic | "stop" | "time" | "emit" | "end" | "fail" | "cancel";
  index: number;
  pause: number | "turn";
}

const weighted = <T>(weight: number, arbitrary: fc.Arbitrary<T>) => ({ weight, arbitrary });
const maybe = <T>(arbitrary: fc.Arbitrary<T>) => fc.option(arbitrary, { nil: undefined, freq: 2 });
const is = <const T>(value: T) => fc.constant(value);

const kind = fc.constantFrom(...KINDS);
const topic = fc.constantFrom("a", "b");
const timeout = maybe(fc.nat(2));
const index = fc.nat(11);

const leaf: fc.Arbitrary<Step> = fc.oneof(
  weighted(4, fc.record({ do: is("delay"), ms: fc.integer({ min: 1, max: 2 }) })),
  weighted(2, fc.record({ do: is("ticks"), count: fc.nat(4) })),
  weighted(4, fc.record({ do: is("take from trigger"), topic, timeout })),
  weighted(10, fc.record({ do: is("take from stream"), timeout })),
  weighted(1, fc.record({ do: is("take without awaiting"), topic })),
  weighted(1, fc.record({ do: is("open"), kind })),
  weighted(3, fc.record({ do: is("yield"), type: fc.constantFrom("said", "said", "stop") })),
  weighted(1, fc.record({ do: is("throw") })),
  weighted(1, fc.record({ do: is("cancel"), index })),
);

const programOf = (body: fc.Arbitrary<Step[]>): fc.Arbitrary<Program> =>
  fc.record({ opens: maybe(kind), copiesContext: fc.boolean(), readsSignal: fc.boolean(), body });

function block(depth: number): fc.Arbitrary<Step[]> {
  if (depth === 0) return fc.array(leaf, { maxLength: 3 });
  const body = block(depth - 1);
  const program = programOf(body);
  const policy = fc.constantFrom(...POLICIES);
  const step = fc.oneof(
    weighted(4, leaf),
    weighted(2, fc.record({ do: is("loop"), rounds: fc.integer({ min: 1, max: 4 }), body })),
    weighted(2, fc.record({ do: is("try"), body, catch: maybe(body), finally: body })),
    weighted(2, fc.record({ do: is("fork"), joins: fc.boolean(), program })),
    weighted(1, fc.record({ do: is("policy"), policy, topic, program })),
  );
  return fc.array(step, { minLength: 1, maxLength: 4 });
}

export const programs = fc.array(programOf(block(3)), { minLength: 1, maxLength: 3 });

const move: fc.Arbitrary<Move> = fc.record({
  do: fc.oneof(
    weighted(8, topic),
    weighted(6, is("time")),
    weighted(6, is("emit")),
    weighted(2, is("cancel")),
    weighted(3, fc.constantFrom("stop", "end", "fail")),
  ),
  index,
  pause: fc.oneof(is(0), fc.nat(8), is("turn")),
});

export const moves = fc.array(move, { maxLength: 40, size: "max" });
