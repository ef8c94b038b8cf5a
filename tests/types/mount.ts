import {
  createResolver,
  createStore,
  type Effect,
  intoSet,
  latest,
  mount,
  type Mountable,
  select,
  singleton,
  type Store,
  token,
} from "@sheaf/sheaf";
import { testStore } from "@sheaf/sheaf/testing";
import { typeOf } from "./expect.ts";

interface Cart {
  readonly items: readonly string[];
}
type CartAction = { type: "added"; item: string } | { type: "paid" };

declare const emptyCart: Cart;
declare function cartReducer(state: Cart, action: CartAction): Cart;
declare const checkout: Effect<Cart, CartAction>;

export function featuresNeedNoGlobalTypes() {
  const Root = token("Root").of<Mountable>();
  const CartStore = token("Cart").of<Store<Cart, CartAction>>();
  const Features = token("Features").setOf<AsyncDisposable>();
  return createResolver([
    singleton(Root, [], () => createStore({ state: {}, reducer: (state) => state })),
    singleton(
      [CartStore, intoSet(Features)],
      [Root],
      (root) =>
        mount(root, "cart", { state: emptyCart, reducer: cartReducer, effects: [checkout] }),
    ),
  ]);
}

export function anyStoreOfAnObjectFits(typed: Store<Cart, CartAction>) {
  const roots: Mountable[] = [typed, testStore({ state: {} })];
  // @ts-expect-error: its state is no object
  roots.push(testStore({ state: 0 }));
  // @ts-expect-error: a view is no store
  roots.push(select(typed, (cart) => cart));
}

export function aSliceInfersItsTypes(root: Mountable) {
  const cart = mount(root, "cart", {
    state: { items: [] },
    reducer: cartReducer,
    effects: [latest("added", async function* ({ item }, { state }) {
      typeOf([item, state()] as const).is<readonly [string, Cart]>();
      yield { type: "paid" };
    })],
  });
  typeOf(cart).is<Store<Cart, CartAction>>();
  // @ts-expect-error: no such action
  cart.dispatch({ type: "typo" });

  const count = mount(root, "count", {
    state: 0,
    reducer(count, action: CartAction) {
      if (action.type === "added") return count + 1;
    },
  });
  typeOf(count.getState()).is<number>();
  // @ts-expect-error: wrong state
  mount(root, "cart", { state: 0, reducer: cartReducer });
}
