import type { Store } from "@sheaf/sheaf";
import { type ReactNode, useRef, useSyncExternalStore } from "react";
import { SECONDS_TO_ANSWER } from "./effects.ts";
import type { Sack, SeedsAction, SeedsState } from "./state.ts";

export function SeedsPanel({ store }: { store: Store<SeedsState, SeedsAction> }): ReactNode {
  const state = useSyncExternalStore(store.subscribe, store.getState);
  const status = useRef<HTMLParagraphElement>(null);

  function confirm(): void {
    store.dispatch({ type: "seeds/confirmed" });
    // The focused button is about to be removed with its row, so move the focus.
    status.current?.focus();
  }

  function row(sack: Sack): ReactNode {
    const isAsked = sack.id === state.asking?.id;
    const verb = isAsked ? "Keep" : "Remove";
    const action: SeedsAction = isAsked
      ? { type: "seeds/declined" }
      : { type: "seeds/asked", sack };
    return (
      <tr key={sack.id} className={isAsked ? "warning" : undefined}>
        <th scope="row">
          {sack.name} <small>{sack.kilograms} kg</small>
        </th>
        <td>
          {isAsked && <button type="button" className="danger" onClick={confirm}>Confirm</button>}
          <button
            type="button"
            aria-label={`${verb} ${sack.name}`}
            onClick={() => store.dispatch(action)}
          >
            {verb}
          </button>
        </td>
      </tr>
    );
  }

  return (
    <>
      <table aria-label="Sacks of seed">
        <tbody>{state.sacks.map(row)}</tbody>
      </table>
      <p role="status" ref={status} tabIndex={-1}>{describe(state)}</p>
    </>
  );
}

function describe({ sacks, asking, outcome = "" }: SeedsState): string {
  if (asking) return `Remove ${asking.name}? Confirm within ${SECONDS_TO_ANSWER} seconds.`;
  const total = sacks.reduce((sum, sack) => sum + sack.kilograms, 0);
  return `${outcome} ${total} kg in store.`;
}
