import { type Effect, events } from "@sheaf/sheaf";
import { windReadings } from "./api.ts";
import type { WeatherAction, WeatherState } from "./state.ts";

/** Reconnects until it is cancelled. The delay doubles after each attempt that gets no reading. */
export const followWind: Effect<WeatherState, WeatherAction> = async function* (context) {
  let retrySeconds = 1;
  while (true) {
    yield { type: "weather/connecting" };
    const after = context.state().readings.at(-1)?.time ?? 0;
    for await (const reading of events(context, windReadings(after))) {
      retrySeconds = 1;
      yield { type: "weather/measured", reading };
    }
    yield { type: "weather/dropped", retrySeconds };
    await context.delay(retrySeconds * 1000);
    retrySeconds = Math.min(retrySeconds * 2, 30);
  }
};
