import { defineModule, intoSet, latest, singleton, token, value } from "@sheaf/sheaf";
import { Effects } from "./store.ts";

const Find = token("Find").of<(query: string, signal: AbortSignal) => Promise<string[]>>();

/** Searches once typing has paused. Each key cancels the wait or the request before it. */
export const search = defineModule("search", (url: string) => [
  value(Find, async (query, signal) => {
    const response = await fetch(`${url}?${new URLSearchParams({ query })}`, { signal });
    if (!response.ok) throw new Error(`the server answered ${response.status}`);
    return await response.json();
  }),
  singleton(
    intoSet(Effects),
    [Find],
    (find) =>
      latest("typed", async function* ({ query }, { delay, signal }) {
        await delay(300);
        try {
          yield { type: "found", hits: query ? await find(query, signal) : [] };
        } catch (error) {
          yield { type: "failed", error: `Cannot search: ${(error as Error).message}` };
        }
      }),
  ),
]);
