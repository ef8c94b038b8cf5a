import { defineModule, intoSet, mount, singleton, type Store, token } from "@sheaf/sheaf";
import { Panels, Root } from "../shell/mod.tsx";
import { confirmRemoval } from "./effects.ts";
import { SeedsPanel } from "./panel.tsx";
import { reducer, type SeedsAction, type SeedsState, state } from "./state.ts";

const Seeds = token("Seeds").of<Store<SeedsState, SeedsAction>>();

export const seeds = defineModule("seeds", () => [
  singleton(Seeds, [Root], (root) => {
    return mount(root, "seeds", { state, reducer, effects: [confirmRemoval] });
  }),
  singleton(intoSet(Panels, { order: 2 }), [Seeds], (store) => ({
    title: "Seed store",
    content: <SeedsPanel store={store} />,
  })),
]);
