import type { Store } from "@sheaf/sheaf";
import { type ReactNode, useSyncExternalStore } from "react";
import { READINGS_KEPT, type WeatherAction, type WeatherState } from "./state.ts";

/** The speed at the top of the chart. */
const FULL_SCALE = 40;

export function WeatherPanel({ store }: { store: Store<WeatherState, WeatherAction> }): ReactNode {
  const { readings, status } = useSyncExternalStore(store.subscribe, store.getState);
  const speeds = readings.map((reading) => reading.wind);
  return (
    <>
      <p role="status" className={status === "live" ? "signal on" : "signal"}>{describe(status)}</p>
      {speeds.length > 0 && <Chart speeds={speeds} />}
    </>
  );
}

function Chart({ speeds }: { speeds: number[] }): ReactNode {
  const bars = speeds.map((speed, x) => `M${x + 0.5},${FULL_SCALE} v${-speed}`);
  const range = `Between ${Math.min(...speeds)} and ${Math.max(...speeds)} km/h`;
  return (
    <figure>
      <p>
        <strong>{speeds.at(-1)}</strong> km/h of wind on the top field
      </p>
      <svg viewBox={`0 0 ${READINGS_KEPT} ${FULL_SCALE}`} preserveAspectRatio="none" aria-hidden>
        <path d={bars.join(" ")} />
      </svg>
      <figcaption>{range} in the last {speeds.length} readings</figcaption>
    </figure>
  );
}

function describe(status: WeatherState["status"]): string {
  if (status === "connecting") return "Connecting…";
  if (status === "live") return "Live";
  return `Offline. Trying again after ${status.retrySeconds} s.`;
}
