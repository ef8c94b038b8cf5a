export interface Reading {
  /** In seconds since the epoch. */
  readonly time: number;
  /** In kilometres an hour. */
  readonly wind: number;
}

export interface WeatherState {
  readonly readings: readonly Reading[];
  readonly status: "connecting" | "live" | { readonly retrySeconds: number };
}

export type WeatherAction =
  | { type: "weather/connecting" }
  | { type: "weather/measured"; reading: Reading }
  | { type: "weather/dropped"; retrySeconds: number };

export const READINGS_KEPT = 60;

export const state: WeatherState = { readings: [], status: "connecting" };

export function reducer(
  { readings }: WeatherState,
  action: WeatherAction,
): WeatherState | undefined {
  switch (action.type) {
    case "weather/connecting":
      return { readings, status: "connecting" };
    case "weather/measured":
      return { readings: [...readings, action.reading].slice(-READINGS_KEPT), status: "live" };
    case "weather/dropped":
      return { readings, status: { retrySeconds: action.retrySeconds } };
  }
}
