import {
  alias,
  type Bindings,
  checked,
  createResolver,
  decorate,
  defineModule,
  disposalSignal,
  fallback,
  firstOf,
  intoMap,
  intoSet,
  lazy,
  type Module,
  override,
  qualified,
  type Resolver,
  scope,
  singleton,
  stopTimeout,
  type Token,
  token,
  value,
  without,
} from "@sheaf/sheaf";
import { typeOf } from "./expect.ts";

const Url = token("Url").of<string>();
const Port = token("Port").of<number>();
const Db = token("Db").of<{ url: string }>();
const Router = token("Router").of<unknown>();
const Names = token("Names").setOf<string>();
const ByKey = token("ByKey").mapOf<string, number>();
const db = () => [singleton(Db, [Url], (url) => ({ url }))];
declare const text: string;

export function aDecoratorGetsItsValueAndNeedsItsToken() {
  const longer = decorate(Url, [Port], (url, port) => {
    typeOf([url, port] as const).is<readonly [string, number]>();
    return `${url}:${port}`;
  });
  createResolver([longer, value(Url, ""), value(Port, 1)]);
  createResolver([value(Url, ""), value(Port, 1)]).child([longer]);
  createResolver([decorate(intoMap(ByKey, "a"), [], (n) => n + 1)]);
  createResolver([without([longer, value(Url, "")], Url)]);
  createResolver([without([longer, value(Url, "")], longer)]);
  decorate(token("Mode").of<"on" | "off">(), [], () => "on");
  // @ts-expect-error: nothing to wrap
  createResolver([longer, value(Port, 1)]);
  // @ts-expect-error: Port, which an override of the target does not excuse
  createResolver([longer, value(Url, ""), value(override(Url), "")]);
  // @ts-expect-error: wrong result
  decorate(Url, [], () => 1);
  // @ts-expect-error: a set is not decorated
  decorate(Names, [], (names) => names);
  // @ts-expect-error: a decorator wraps whichever binding wins
  decorate(override(Url), [], (url) => url);
}

export function aReplacedOverrideNeedsNothing() {
  const app = [value(Port, 1), singleton(override(Port), [Url], () => 2)] as const;
  const twice = singleton(override(override(Port)), [Db], () => 3);
  createResolver([app, value(override(override(Port)), 3)]);
  createResolver([app, twice, value(override(override(override(Port))), 4)]);
  for (const mark of [override, fallback]) value(mark(Port), 1);
  createResolver([db(), value(override(override(Db)), { url: "" })]);
  // @ts-expect-error: the outermost override's needs count
  createResolver([app, twice]);
  // @ts-expect-error: wrong value
  value(override(override(Port)), "");
}

export function aScopeKnowsItsInputsBindingsAndUses() {
  const router = singleton(Router, [scope([Url], [db()], [Port, Names])], (open) => {
    typeOf(open("")).is<Resolver<"Url" | "Db" | "Port">>();
    // @ts-expect-error: not listed in uses
    open("").get(Router);
    // @ts-expect-error: wrong input
    open(1);
  });
  createResolver([router, value(Port, 1)]);
  // @ts-expect-error: Port is used
  createResolver([router]);

  const needy = singleton(Router, [lazy(scope([], [db(), alias(Port, Port)]))], () => 1);
  createResolver([needy, value(Url, "")]);
  // @ts-expect-error: the scope's bindings need Url
  createResolver([needy]);
  // @ts-expect-error: a scope binds nothing in its resolver
  createResolver([needy, value(Url, "")]).get(Db);
  // @ts-expect-error: Url, two scopes down
  createResolver([
    singleton(Router, [scope([], [singleton(Port, [scope([], db())], () => 1)])], () => 1),
  ]);
  createResolver([singleton(Router, [scope([], [], [Router])], () => 1)]);
}

export function aShutdownNeedsNothing() {
  const app = createResolver(checked([stopTimeout(1), value(Url, "")]));
  typeOf(app).is<Resolver<"Url">>();
  typeOf(app.get(disposalSignal())).is<AbortSignal>();
}

export function checkedRefusesWhatTurnsTheCheckOff(nameless: Token<string>) {
  const loose = (): Bindings => db();
  typeOf(checked(db())).is<ReturnType<typeof db>>();
  checked([alias(Port, token(text).of<number>()), false, [db()]]);
  // @ts-expect-error: it leaves the check as it is
  createResolver(checked([db()]));
  // @ts-expect-error: annotated
  checked(loose());
  // @ts-expect-error: annotated, inside a named module
  checked([db(), defineModule("loose", loose)()]);
  // @ts-expect-error: no literal name
  checked([value(nameless, "")]);
  // @ts-expect-error: no literal qualifier
  checked([value(qualified(Url, text), "")]);
}

export function aModuleIsHeldToItsAnnotation() {
  const Private = token("Private").of<number>();
  const storage: Module<[port: number], "Db" | "Names", "Url"> = defineModule("storage", (port) => [
    value(Private, port),
    singleton([Db], [Url, Private], (url) => ({ url })),
    value(intoSet(Names), port.toFixed()),
  ]);
  const named = defineModule("db", db);
  const either = defineModule(
    "either",
    () => [alias(Url, firstOf(qualified(Url, "a"), qualified(Url, "b")))],
  );
  const fitting: unknown[] = [
    named satisfies Module<[], "Db", "Url" | "Port">,
    named satisfies Module<[], never, "Url">,
    either satisfies Module<[], "Url", "Url:b">,
    either satisfies Module<[], "Url", "Url:a | Url:b">,
    defineModule("outer", () => [storage(1), value(Url, "")]) satisfies Module<[], "Db">,
    // @ts-expect-error: Port is not provided
    named satisfies Module<[], "Db" | "Port", "Url">,
    // @ts-expect-error: Url is not listed
    named satisfies Module<[], "Db">,
    // @ts-expect-error: neither alternative is listed
    either satisfies Module<[], "Url", "Port">,
    // @ts-expect-error: the need of an inner module is not listed
    defineModule("outer", () => [storage(1)]) satisfies Module<[], "Db">,
    // @ts-expect-error: a plain function cannot be checked
    db satisfies Module<[], "Port">,
  ];

  const app = createResolver(checked([storage(1), value(Url, "")]));
  typeOf(app).is<Resolver<"Db" | "Names" | "Url">>();
  const feature = () => [...storage(1), value(Url, ""), [value(Port, 1)], storage(1)];
  createResolver(checked(feature())).get(Port);
  // @ts-expect-error: Url
  createResolver([storage(1)]);
  // @ts-expect-error: a listed need always counts
  createResolver([storage(1), value(override(Db), { url: "" })]);
  // @ts-expect-error: the application keeps its own check
  createResolver([storage(1), value(Url, ""), alias(Router, Port)]);
  return fitting;
}

export function aModuleIsStillAFunction() {
  const real = defineModule("real", () => [...db(), value(Url, "")]);
  const others: (typeof real)[] = [db, defineModule("fewer", db), () => []];
  return [others, [[value(Url, "")]].map(createResolver), [Url].map(override), [1].map(real)];
}

export function aGenericResolverHasItsKnownNames<N extends string>(app: Resolver<N | "Db">) {
  typeOf(app.get(Db)).is<{ url: string }>();
  app.child([singleton(Url, [Db], ({ url }) => url)]).get(Url);
  // @ts-expect-error: Url may be missing
  app.get(Url);
  // @ts-expect-error: Url may be missing
  app.child([singleton(Port, [Url], () => 1)]);
}

export const aWrapperKeepsTheType: typeof createResolver = (bindings) => createResolver(bindings);

export function aHelperMayPassBindingsOn<const B extends Bindings>(app: Resolver<"Db">, list: B) {
  const child: typeof app.child = app.child.bind(app);
  return [createResolver(list), createResolver([list, db(), value(Url, "")]), child(list)];
}
