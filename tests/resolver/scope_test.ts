import {
  alias,
  asyncSingleton,
  type Bindings,
  decorate,
  defineModule,
  GraphError,
  importFrom,
  intoSet,
  lazy,
  optional,
  override,
  ResolveError,
  type Resolver,
  scope,
  singleton,
  token,
  transient,
  value,
} from "@sheaf/sheaf";
import { describeGraph } from "@sheaf/sheaf/graph";
import { assert, assertEquals, assertStrictEquals, assertThrows } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import {
  A,
  All,
  B,
  C,
  D,
  disposables,
  fail,
  fresh,
  graphError,
  list,
  problems,
  resolve,
  same,
} from "../support/graph.ts";

const Router = token("Router").of<(...inputs: unknown[]) => Resolver>();
const router = (...args: [inputs: typeof A[], bindings: Bindings, uses?: unknown[]]) =>
  singleton(Router, [scope(args[0], args[1], args[2] as [])], (open) => open as never);

describe("a scope as a dependency", () => {
  it("opens scopes with their own inputs and singletons, until its resolver is disposed", async () => {
    const app = resolve(singleton(C, [], fresh), router([A], [singleton(B, [A, C], list)]));
    const open = app.get(Router);
    const [one, two] = [open(1), open(2)];
    assertEquals([one.get(B), two.get(B)], [[1, {}], [2, {}]]);
    assertStrictEquals(one.get(C), app.get(C));
    assertThrows(open, TypeError, 'no value for "A"');
    await app.dispose();
    assertThrows(() => open(3), ResolveError, "disposed");
  });

  it("makes children of the resolver that declares the consumer, even a transient one", () => {
    const app = resolve(
      value(B, "root"),
      transient(Router, [lazy(scope([A], []))], (get) => get() as never),
    );
    const child = app.child([value(A, "would clash"), value(override(B), "child")]);
    assertEquals(child.get(Router)(1).get(B), "root");
    assertEquals(resolve(importFrom(app, [Router])).get(Router)(1).get(B), "root");
  });

  it("nests, and may depend on the service that opens it", () => {
    const inner = transient(C, [scope([B], [transient(D, [A, B], list)], [Router, C])], same);
    const app = resolve(router([A], [inner, singleton(intoSet(All), [Router], same)], [Router]));
    const open = app.get(Router);
    const openInner = (a: number) => open(a).get(C) as (b: number) => Resolver;
    assertEquals([openInner(1)(2).get(D), openInner(3)(4).get(D)], [[1, 2], [3, 4]]);
    assertEquals([...open(1).get(All)], [open]);
  });

  it("is checked with its resolver, in one error that lists each fault once", () => {
    const session = defineModule(
      "session",
      () => [alias(B, C), value(A, 1), transient(D, [D], fail)],
    );
    assertEquals(problems([router([A], session()), alias(intoSet(All), C)]).sort(), [
      "cycle: D D",
      "duplicate: A",
      "missing: All C",
    ]);
    assertEquals(problems([router([], [alias(B, C)])]), ["missing: Router B C"]);
    assertEquals(problems([router([], [alias(B, C)], [A, D])]), [
      "missing: Router A",
      "missing: Router D",
      "missing: B C",
    ]);
    assertEquals(problems([transient(A, [A], fail), router([], [alias(B, A)])]), ["cycle: A A"]);
    const knot = [transient(A, [A, B], fail), singleton(B, [A], fail)];
    assertEquals(problems([knot, router([], [])]), ["cycle: A A"]);
    const nested = router([], [singleton(A, [scope([], [alias(B, C)])], fail)]);
    assertEquals(graphError([nested], resolve()).problems[0].path, ["Router", "A", "B", "C"]);
  });

  it("is not checked once its consumer is replaced, nor when optional and short of a use", () => {
    assert(resolve(router([], [alias(B, C)]), value(override(Router), fail)).has(Router));
    assertEquals(resolve(alias(A, optional(scope([], [], [B])))).get(A), undefined);
    assertEquals(resolve().get(optional(scope([], [decorate(B, [], same)], [B]))), undefined);
  });

  it("is checked when it is asked of get", () => {
    const app = resolve(value(B, 1));
    assertEquals(app.get(scope([A], [transient(C, [A, B], list)]))(0).get(C), [0, 1]);
    const faulty = scope([], [alias(C, D)]);
    for (const _ of [1, 2]) assertThrows(() => app.get(faulty), GraphError, '"D"');
    assertThrows(() => app.get(scope([], [], [D])), ResolveError, '"D" is not bound');
  });

  it("is deferred for getAsync, and start leaves its own singletons to each scope", async () => {
    const started: string[] = [];
    const start = (name: string) => () => started.push(name);
    const app = resolve(
      asyncSingleton(A, [], start("root")),
      router([], [asyncSingleton(B, [A], start("scope"))]),
    );
    const open = await app.getAsync(Router);
    assertEquals(started, []);
    await app.start();
    assertEquals(started, ["root"]);
    await Promise.all([open().start(), open().getAsync(B)]);
    assertEquals(started, ["root", "scope", "scope"]);
  });

  it("has open scopes disposed first, then the consumer, then what the scopes need", async () => {
    const { log, make } = disposables();
    const Server = token("Server").of<unknown>();
    const app = resolve(
      singleton(A, [], make("needed")),
      singleton(B, [], make("used")),
      transient(C, [B], same),
      router([], [singleton(D, [A], make("session"))], [C]),
      singleton(Server, [Router], make("server")),
    );
    app.get(Server);
    for (const each of [C, D]) app.get(Router)().get(each);
    await app.dispose();
    assertEquals([log.slice(0, 2), log.slice(2).sort()], [["session", "server"], [
      "needed",
      "used",
    ]]);
  });

  it("is drawn as deferred edges to what it needs from its resolver", () => {
    const app = resolve(
      value([B, intoSet(All)], 1),
      transient(C, [B], same),
      value(token("Unused").of<number>(), 0),
      router([A], [singleton(D, [A, All], list), decorate(B, [], same)], [C]),
    );
    const { nodes, edges } = describeGraph(app);
    assertEquals(nodes.map(({ name }) => name), ["B", "C", "Unused", "Router", "All"]);
    assertEquals(
      edges.filter(({ from }) => from === 3).map(({ to, kind }) => `${kind} ${nodes[to].name}`)
        .sort(),
      ["deferred All", "deferred B", "deferred C"],
    );
  });

  it("names a wrong argument", () => {
    const call = scope as (...args: unknown[]) => unknown;
    assertThrows(() => call(A, []), TypeError, "Cannot call scope: the inputs");
    assertThrows(() => call([All], []), TypeError, "the input at index 0");
    assertThrows(() => call([], [fresh]), TypeError, "call the module");
    assertThrows(() => call([], [], [A, undefined]), TypeError, "the use at index 1");
  });
});
