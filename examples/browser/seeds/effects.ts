import { type Effect, latest, take } from "@sheaf/sheaf";
import type { SeedsAction, SeedsState } from "./state.ts";

export const SECONDS_TO_ANSWER = 10;

/** A new question cancels the previous question, so an answer always applies to the newest sack. */
export const confirmRemoval: Effect<SeedsState, SeedsAction> = latest(
  "seeds/asked",
  async function* ({ sack }, context) {
    const timeout = SECONDS_TO_ANSWER * 1000;
    const answer = await take(context, ["seeds/confirmed", "seeds/declined"], { timeout });
    if (answer?.type === "seeds/confirmed") yield { type: "seeds/removed", sack };
    else yield { type: "seeds/kept", sack };
  },
);
