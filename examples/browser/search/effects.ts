import { concurrent, type Effect, latest } from "@sheaf/sheaf";
import type { findCrops } from "./api.ts";
import type { SearchAction, SearchState } from "./state.ts";

type SearchEffect = Effect<SearchState, SearchAction>;

/** Searches when typing has paused. Each keystroke cancels the previous delay or request. */
export function searchAsTyped(find: typeof findCrops): SearchEffect {
  return latest("search/typed", async function* ({ query }, { delay, signal }) {
    await delay(300);
    try {
      const hits = query ? await find(query, signal) : [];
      yield { type: "search/found", hits };
    } catch (error) {
      const reason = error instanceof Error ? error.message : String(error);
      yield { type: "search/failed", error: `Cannot search: ${reason}` };
    }
  });
}

/** Shows the query and the number of results in the tab's title. */
export function showInTitle(plainTitle: string): SearchEffect {
  return concurrent(["search/found", "search/failed"], (_, { state }) => {
    const { query, hits } = state();
    document.title = query ? `${query} (${hits.length})` : plainTitle;
  });
}
