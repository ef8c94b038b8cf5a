import { defineModule, intoSet, value } from "@sheaf/sheaf";
import { Effects } from "./store.ts";

/** Keeps the tab's title in step with the results. It knows nothing of how they are found. */
export const title = defineModule("title", () => [
  // deno-lint-ignore require-yield
  value(intoSet(Effects), async function* ({ actions, state }) {
    for await (const _ of actions(["found", "failed"])) {
      const { query, hits } = state();
      document.title = query ? `${query} (${hits.length})` : "Crops";
    }
  }),
]);
