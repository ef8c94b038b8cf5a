import type { EventsSource } from "@sheaf/sheaf";
import type { Reading } from "./state.ts";

/** Emits each valid reading that is later than `after`, until the connection drops. */
export function windReadings(after: number): EventsSource<Reading> {
  return (emit, end) => {
    const connection = new EventSource(`/wind?after=${after}`);
    connection.onmessage = ({ data }: MessageEvent<string>) => {
      const reading = parseJson(data);
      if (isReading(reading)) emit(reading);
    };
    connection.onerror = () => end();
    return () => connection.close();
  };
}

function parseJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

function isReading(value: unknown): value is Reading {
  if (typeof value !== "object" || value === null) return false;
  const hasTime = "time" in value && Number.isFinite(value.time);
  const hasWind = "wind" in value && Number.isFinite(value.wind);
  return hasTime && hasWind;
}
