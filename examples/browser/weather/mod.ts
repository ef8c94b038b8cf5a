import { defineModule } from "@sheaf/sheaf";
import { latePanel } from "../shell/late.tsx";

/** This file is all that the page has of the feature until its panel is opened. */
export const weather = defineModule("weather", () => [
  latePanel({
    title: "Weather",
    order: 3,
    summary: "Open this panel to follow the wind on the top field, live.",
    load: () => import("./live.tsx").then((file) => file.live),
  }),
]);
