import { defineModule, mount, singleton, type Store, token } from "@sheaf/sheaf";
import { Content } from "../shell/late.tsx";
import { Root } from "../shell/mod.tsx";
import { followWind } from "./effects.ts";
import { WeatherPanel } from "./panel.tsx";
import { reducer, state, type WeatherAction, type WeatherState } from "./state.ts";

const Weather = token("Weather").of<Store<WeatherState, WeatherAction>>();

/**
 * Disposing the child resolver disposes the slice. That cancels `followWind`, which closes the
 * connection. The slice's state stays in the root, and the next `mount` continues from that state.
 */
export const live = defineModule("weather/live", () => [
  singleton(Weather, [Root], (root) => {
    return mount(root, "weather", { state, reducer, effects: [followWind] });
  }),
  singleton(Content, [Weather], (store) => <WeatherPanel store={store} />),
]);
