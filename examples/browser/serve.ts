// Bundles the page and serves it, with its search API.
//
//   serve.ts [port]

import { serve } from "@hono/node-server";
import { build, stop } from "esbuild";
import { Hono } from "hono";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import process from "node:process";

const CROPS = "barley buckwheat maize millet oats quinoa rice rye sorghum spelt teff wheat";

const here = (name: string) => join(import.meta.dirname!, name);
const { outputFiles: [script] } = await build({
  entryPoints: [here("main.tsx")],
  bundle: true,
  format: "esm",
  write: false,
  // StrictMode does its checks in React's development build only.
  define: { "process.env.NODE_ENV": '"development"' },
});
await stop();

const site = new Hono()
  .get("/", (c) =>
    c.html(readFileSync(here("index.html"), "utf8"), 200, {
      "Content-Security-Policy": "default-src 'self'",
    }))
  .get("/main.js", (c) => c.body(script.text, 200, { "Content-Type": "text/javascript" }))
  .get(
    "/style.css",
    (c) => c.body(readFileSync(here("style.css"), "utf8"), 200, { "Content-Type": "text/css" }),
  )
  .get("/favicon.ico", (c) => c.body(null, 204))
  .get("/search", (c) => {
    const query = (c.req.query("query") ?? "").trim().toLowerCase();
    return c.json(CROPS.split(" ").filter((crop) => crop.includes(query)));
  });

const port = Number(process.argv[2] ?? 8001);
serve({ fetch: site.fetch, hostname: "127.0.0.1", port }, (address) => {
  console.log(`Listening on http://127.0.0.1:${address.port}`);
});
