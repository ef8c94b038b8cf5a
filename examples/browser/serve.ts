// Bundles the page and serves it, with its API.
//
//   serve.ts [port]

import { serve } from "@hono/node-server";
import { build, stop } from "esbuild";
import { Hono } from "hono";
import { readFileSync } from "node:fs";
import { basename } from "node:path";
import process from "node:process";
import { fileURLToPath } from "node:url";
import { api } from "./api.ts";

const here = (name: string) => fileURLToPath(new URL(name, import.meta.url));
const read = (name: string) => readFileSync(here(name), "utf8");

const { outputFiles } = await build({
  entryPoints: [here("main.tsx")],
  bundle: true,
  format: "esm",
  // Code that is reached only through `import()` goes into a separate file.
  splitting: true,
  // Splitting needs a directory, though nothing is written to it.
  outdir: here("dist"),
  write: false,
  // StrictMode does its checks in React's development build only.
  define: { "process.env.NODE_ENV": '"development"' },
});
await stop();

const site = new Hono()
  .get(
    "/",
    (c) => c.html(read("index.html"), 200, { "Content-Security-Policy": "default-src 'self'" }),
  )
  .get("/style.css", (c) => c.body(read("style.css"), 200, { "Content-Type": "text/css" }))
  .get("/favicon.ico", (c) => c.body(null, 204))
  .route("/", api);
for (const { path, text } of outputFiles) {
  site.get(`/${basename(path)}`, (c) => c.body(text, 200, { "Content-Type": "text/javascript" }));
}

const port = Number(process.argv[2] ?? 8001);
serve({ fetch: site.fetch, hostname: "127.0.0.1", port }, (address) => {
  console.log(`Listening on http://127.0.0.1:${address.port}`);
});
