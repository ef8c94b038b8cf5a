import { defineModule, intoSet, mount, singleton, type Store, token, value } from "@sheaf/sheaf";
import { Panels, Root } from "../shell/mod.tsx";
import { findCrops } from "./api.ts";
import { searchAsTyped, showInTitle } from "./effects.ts";
import { SearchPanel } from "./panel.tsx";
import { reducer, type SearchAction, type SearchState, state } from "./state.ts";

const FindCrops = token("FindCrops").of<typeof findCrops>();
const Search = token("Search").of<Store<SearchState, SearchAction>>();

export const search = defineModule("search", () => [
  value(FindCrops, findCrops),
  singleton(Search, [Root, FindCrops], (root, find) => {
    const effects = [searchAsTyped(find), showInTitle(document.title)];
    return mount(root, "search", { state, reducer, effects });
  }),
  singleton(intoSet(Panels, { order: 1 }), [Search], (store) => ({
    title: "Find a crop",
    content: <SearchPanel store={store} />,
  })),
]);
