// The steps under "Upgrading" in docs/compatibility.md. Each expected error gives the compiler's words,
// and is followed by the annotation that ends it.

import { type Action, createStore, latest, type Policy, singleton } from "@sheaf/sheaf";
import { type Effect, type Store, type StoreView, token } from "@sheaf/sheaf";

type Act = { type: "added" } | { type: "saved" };
declare function want<T>(value: T): void;

export function aPolicyOfOnesOwn(own: Policy) {
  want<typeof latest>((trigger, handler) =>
    latest(trigger, async function* (action, context) {
      // @ts-expect-error: must have a '[Symbol.asyncIterator]()' method
      yield* handler(action, context);
    })
  );
  want<Policy>((trigger, handler) =>
    latest(trigger, async function* (action, context) {
      yield* handler(action, context);
    })
  );

  // @ts-expect-error: 'Policy' is not assignable
  want<typeof latest>(own);
  want<Policy[]>([latest, own]);
}

export function aStoreThatIsWantedWithOtherTypes(effect: Effect<number, Act>) {
  // @ts-expect-error: is possibly 'null'
  want<Store<number | null, Act>>(createStore({ state: 0, reducer: (n) => n + 1 }));
  want<Store<number | null, Act>>(createStore<number, Act>({ state: 0, reducer: (n) => n + 1 }));

  type Either = Store<number, Act> | Store<string, Act>;
  // @ts-expect-error: cannot be applied to types 'string | number'
  want<Either>(createStore({ state: 0, reducer: (n) => n + 1 }));
  want<Either>(createStore<number, Act>({ state: 0, reducer: (n) => n + 1 }));

  type Phase = "idle" | "busy";
  // @ts-expect-error: is not assignable to parameter of type 'StoreView<Phase, Act>'
  want<StoreView<Phase, Act>>(createStore({ state: "idle", reducer: (same) => same }));
  want<StoreView<Phase, Act>>(createStore<Phase, Act>({ state: "idle", reducer: (same) => same }));

  type Root = Store<{ user: string; cart: number }, Action>;
  // @ts-expect-error: 'cart' is missing
  createStore({ state: { user: "" }, reducer: (all) => all }) as Root;
  createStore<object, Action>({ state: { user: "" }, reducer: (all) => all }) as Root;

  type Fewer = Store<number, { type: "saved" }>;
  // @ts-expect-error: is not assignable to type 'Effect<number, { type: "saved"; }>'
  createStore({ state: 0, reducer: (n) => n, effects: [effect] }) as Fewer;
  createStore<number, Act>({ state: 0, reducer: (n) => n, effects: [effect] }) as Fewer;
}

type Postgres = { kind: "postgres" };

export function anInlineDisposer(open: () => Postgres, close: (db: Postgres) => void) {
  const Db = token("Db").of<{ kind: "postgres" | "sqlite" }>();
  // @ts-expect-error: is not assignable to parameter of type 'Postgres'
  singleton(Db, [], open, { dispose: (db) => close(db) });
  singleton(Db, [], open, { dispose: (db: Postgres) => close(db) });
}

interface Traced extends Action {
  readonly trace?: string;
}

export function anActionWithMoreMembers(store: Store<number, Traced>) {
  want<string | undefined>(store.dispatch({ type: "added", trace: "1" }).trace);
}

interface AnyAction {
  readonly type: string;
}

interface EmptyExtension extends Action {}

declare function isRecord(value: unknown): value is Record<string, unknown>;

export function aGuardOnAnAction(action: Action, extended: EmptyExtension, own: AnyAction) {
  // @ts-expect-error: Property 'payload' does not exist on type 'Action'
  if (isRecord(action)) want<unknown>(action.payload);
  // @ts-expect-error: Property 'payload' does not exist on type 'EmptyExtension'
  if (isRecord(extended)) want<unknown>(extended.payload);
  if (isRecord(own)) want<unknown>(own.payload);
}

export function theValuesOfAnAction(action: Action, extended: EmptyExtension, own: AnyAction) {
  // @ts-expect-error: Property 'id' does not exist on type 'string'
  Object.values(action).map((value) => value.id);
  // @ts-expect-error: 'value' is of type 'unknown'
  Object.values(extended).map((value) => value.id);
  Object.values(own).map((value) => value.id);
}

export function aStoreThatIsWantedWithoutItsSymbols() {
  type Plain = Omit<Store<string | null, Act>, symbol>;
  // @ts-expect-error: is not assignable to type 'null'
  want<Plain>(createStore({ state: null, reducer: (_, { type }) => type }));
  want<Plain>(createStore<string | null, Act>({ state: null, reducer: (_, { type }) => type }));
}
