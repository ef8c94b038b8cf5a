import {
  alias,
  allIntoSet,
  asyncProvider,
  asyncSingleton,
  type Binding,
  type Bindings,
  construct,
  createResolver,
  defineModule,
  type Dependency,
  fallback,
  firstOf,
  importFrom,
  intoMap,
  intoSet,
  lazy,
  type MapToken,
  optional,
  override,
  provider,
  providerMap,
  qualified,
  type Resolver,
  type SetToken,
  singleton,
  type Target,
  type Token,
  token,
  transient,
  value,
  without,
} from "@sheaf/sheaf";
import { typeOf } from "./expect.ts";

const Url = token("Url").of<string>();
const Port = token("Port").of<number>();
const Db = token("Db").of<{ url: string }>();
const Names = token("Names").setOf<string>();
const ByKey = token("ByKey").mapOf<"a" | "b", string>();
const db = () => [singleton(Db, [Url], (url) => ({ url }))];
declare const flag: boolean;
declare const text: string;

export function tokensCarryTheirTypeAndName() {
  typeOf(Url).is<Token<string, "Url">>();
  typeOf(qualified(Url, "a")).is<Token<string, "Url:a">>();
  typeOf(qualified(Names, 1)).is<SetToken<string, "Names:1">>();
  typeOf(qualified(ByKey, "a")).is<MapToken<"a" | "b", string, "ByKey:a">>();
  const bare: [Token<string>, SetToken<string>, MapToken<"a" | "b", string>, Dependency<string>] = [
    Url,
    Names,
    ByKey,
    Url,
  ];
  // @ts-expect-error: through this, a number could be bound to Url
  const wider: Token<string | number> = Url;
  return [bare, wider];
}

export function dependenciesGiveExactTypes() {
  const app = createResolver([value(Url, ""), value(Port, 1)]);
  typeOf(app.get(Names)).is<ReadonlySet<string>>();
  typeOf(app.get(ByKey)).is<ReadonlyMap<"a" | "b", string>>();
  typeOf(app.get(optional(Db))).is<{ url: string } | undefined>();
  typeOf(app.get(firstOf(Url, Port))).is<string | number>();
  typeOf(app.get(provider(Url))).is<() => string>();
  typeOf(app.get(optional(lazy(Url)))).is<(() => string) | undefined>();
  typeOf(app.get(asyncProvider(Url))).is<() => Promise<string>>();
  typeOf(app.get(providerMap(ByKey))).is<ReadonlyMap<"a" | "b", () => string>>();
  typeOf(app.getAsync(Port)).is<Promise<number>>();
}

export function factoriesMustFit() {
  // @ts-expect-error: wrong parameter
  singleton(Url, [Port], (port: string) => port);
  // @ts-expect-error: a parameter with no dependency
  transient(Url, [], (url: string) => url);
  // @ts-expect-error: wrong result
  singleton(Url, [Port], (port) => port);
  // @ts-expect-error: only an asyncSingleton is awaited
  singleton(Url, [], () => Promise.resolve(""));
  // @ts-expect-error: wrong result
  asyncSingleton(Url, [], () => Promise.resolve(1));
  // @ts-expect-error: wrong value
  value(Port, "80");
  // @ts-expect-error: wrong type
  alias(Port, Url);
  // @ts-expect-error: wrong constructor parameter
  singleton(token("Home").of<URL>(), [Port], construct(URL));
  // @ts-expect-error: an optional may be undefined
  transient(Url, [optional(Url)], (url: string) => url);
  asyncSingleton(Db, [], () => Promise.resolve({ url: "", end() {} }), {
    dispose: (db) => db.end(),
  });
}

export function literalsAreNotWidened() {
  const Mode = token("Mode").of<{ kind: "dark" } | { kind: "light" }>();
  const Level = token("Level").of<"low" | "high">();
  singleton(Mode, [], () => ({ kind: "dark" }));
  transient(Level, [Mode], ({ kind }) => kind === "dark" ? "low" : "high");
  asyncSingleton(Mode, [], async () => ({ kind: await flag ? "dark" : "light" }));
  value(Mode, { kind: "light" });
  value(token("Format").of<(n: number) => string>(), (n) => n.toFixed());
  singleton(token("Pair").of<[number, string]>(), [], () => [1, ""]);
}

export function targetsMustFit() {
  const Runs = token("Runs").setOf<{ run(): void }>();
  const preset = (key: "a" | "b") => [intoSet(Names), intoMap(ByKey, key)] as const;
  value(preset("a"), "");
  createResolver([value([Url, preset("a")], ""), db()]);
  createResolver([value([Url, ...preset("a")], ""), db()]);
  value(allIntoSet(Names), new Set(["a"]));
  value([Db, intoSet(Runs)], { url: "", run() {} });
  // @ts-expect-error: the value must fit every place
  value([Db, intoSet(Runs)], { url: "" });
  // @ts-expect-error: wrong key
  intoMap(ByKey, "c");
  // @ts-expect-error: a set is not bound directly
  value(Names, new Set());
  // @ts-expect-error: not a set
  intoSet(Url);
  // @ts-expect-error: not an iterable of strings
  value(allIntoSet(Names), [1]);
}

export function genericHelpersCompile<T>(
  target: Target<T>,
  dep: Dependency<T>,
  key: Token<T>,
  item: T,
) {
  const app = createResolver([
    value(target, item),
    transient(key, [dep], (x) => x),
    alias(target, dep),
  ]);
  const found: T = app.get(key);
  return found;
}

export function anUnboundDependencyDoesNotCompile() {
  // @ts-expect-error: Url
  createResolver([db()]);
  // @ts-expect-error: Url, though deferred
  createResolver([transient(Port, [provider(Url)], () => 1)]);
  // @ts-expect-error: Url, in a named module
  createResolver([defineModule("db", db)()]);
  // @ts-expect-error: Url:a is not Url
  createResolver([db(), value(qualified(Url, "a"), "")]);
  // @ts-expect-error: neither is bound
  createResolver([transient(Port, [firstOf(Url, Db)], () => 1)]);
  // @ts-expect-error: Db, beside a name that cannot be checked
  createResolver([transient(Port, [Url as Token<string>, Db], () => 1)]);
  // @ts-expect-error: a module must be called
  createResolver([db]);

  const app = createResolver([value(Port, 1)]);
  // @ts-expect-error: Url
  app.get(Url);
  // @ts-expect-error: Url
  app.getAsync(lazy(Url));
  // @ts-expect-error: Url
  app.child([db()]);
  // @ts-expect-error: Url
  app.scope([], [db()]);
  // @ts-expect-error: Url
  importFrom(app, [Port, Url]);
}

export function soundGraphsCompile() {
  const app = createResolver([[[value(Url, "")]], flag && db(), null, undefined]);
  app.get(Db);
  app.get(firstOf(Port, Url));
  app.get(firstOf(Url, Port));
  app.get(firstOf(firstOf(Port, Db), Port));
  app.get(firstOf(Names, Port));
  app.get(qualified(Url, text));
  app.has(Port);
  app.child([value(Port, 1)]).child([alias(qualified(Port, 1), Port)]).get(qualified(Port, 1));
  createResolver([importFrom(app, [Url, Names]), db()]);
  createResolver([without([db(), value(Url, "")], Url)]);
}

export function scopesTakeTheirInputs() {
  const open = createResolver([]).scope([Url, Port], [db()]);
  typeOf(open("", 1).get(Db)).is<{ url: string }>();
  // @ts-expect-error: wrong input
  open(1, 1);
  // @ts-expect-error: too few inputs
  open("");
}

export function aReplacedBindingNeedsNothing() {
  const library = () => [singleton(fallback(Db), [Url], (url) => ({ url }))];
  createResolver([db(), value(override(Db), { url: "" })]);
  createResolver([library(), value(Db, { url: "" })]);
  createResolver([value(Db, { url: "" })]).child([library()]);
  createResolver([without(db(), Db)]);
  createResolver([alias(intoMap(ByKey, "a"), Url), value(override(intoMap(ByKey, "a")), "")]);
  // @ts-expect-error: this fallback stands
  createResolver([library()]);
  // @ts-expect-error: the override's own needs count
  createResolver([value(Port, 1), transient(override(Port), [Url], () => 2)]);
  // @ts-expect-error: what is left still needs Url
  createResolver([without([db(), value(Port, 1)], Port)]);
}

export function annotationsWork() {
  const loose = (): Bindings => [value(Url, "")];
  createResolver([loose(), db()]).get(Port);
  createResolver([defineModule("loose", loose)(), db()]);
  createResolver(loose()).child([db()]);
  createResolver([without(loose(), Port), db()]);

  const exact = (): Binding<"Db", "Url">[] => db();
  createResolver([exact(), value(Url, "")]);
  // @ts-expect-error: an exact annotation keeps the check
  createResolver([exact()]);

  const bare: Resolver[] = [createResolver([]), createResolver([value(Url, "")])];
  bare[0]!.get(Db);
  const some: Resolver<"Url"> = createResolver([value(Url, ""), db()]);
  // @ts-expect-error: Db
  some.get(Db);
  // @ts-expect-error: this resolver lacks Url
  const lacking: Resolver<"Url"> = createResolver([value(Port, 1)]);
  return lacking;
}

export function aResolverMustHaveEveryNameAskedFor(unchecked: Resolver) {
  const fits: Resolver<"Url" | "Port">[] = [unchecked, createResolver([] as Bindings)];
  // @ts-expect-error: this resolver has Url, but lacks Port
  fits.push(createResolver([value(Url, "")]));
}

export function aSetWithNoNameInItsTypeKeepsTheCheck(set: SetToken<number>) {
  // @ts-expect-error: Port
  createResolver([value(intoSet(set), 1), alias(intoSet(set), Port)]);
}

export function helpersMayBeGenericInAName<T, N extends string>(own: Token<T, N>, make: () => T) {
  const binding = singleton(own, [], make);
  return (app: Resolver): [T, Binding] => [app.get(own), binding];
}
