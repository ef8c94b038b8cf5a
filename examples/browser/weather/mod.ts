import { defineModule } from "@sheaf/sheaf";
import { latePanel } from "../shell/late.tsx";

/** The page loads only this file of the feature until the user opens the panel. */
export const weather = defineModule("weather", () => [
  latePanel({
    title: "Weather",
    order: 3,
    summary: "Open this panel to follow the wind on the top field, live.",
    load: () => import("./live.tsx").then((file) => file.live),
  }),
]);
