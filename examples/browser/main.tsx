// A page made of features that know nothing of each other, in a shell that knows none of them.
//
//   shell/     the root store, the set of panels, and panels that load late
//   search/    searches as you type, with `latest`
//   seeds/     asks before it removes, with `take`
//   weather/   follows a live stream with `events`, and is loaded only while it is open

import { checked, createResolver } from "@sheaf/sheaf";
import { StrictMode } from "react";
import { createRoot } from "react-dom/client";
import * as features from "./features.ts";
import { Page, shell } from "./shell/mod.tsx";

const modules = Object.values(features).map((feature) => feature());
const app = createResolver(checked([shell(), modules]));
await app.start();

const main = document.querySelector("main");
if (!main) throw new Error("Cannot render: the page has no <main>");
createRoot(main).render(<StrictMode>{app.get(Page)}</StrictMode>);
