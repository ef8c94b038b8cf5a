// Needs Chromium, so its name keeps it out of a bare `deno test`. Run `deno task test:browser`.

import { assertEquals } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import process from "node:process";
import type { Route } from "playwright-core";
import { launch } from "../support/browser.ts";
import { bundle } from "../support/bundle.ts";
import { startProgram } from "../support/process.ts";

/** Opens the page with its clock paused. Each search waits for the test to answer it. */
async function openPage(beforeLoad = "") {
  await using stack = new AsyncDisposableStack();
  const server = startProgram("examples/browser/serve.ts", "0");
  stack.defer(async () => void await server.kill("SIGKILL"));
  const [url] = await server.printed(/http:\S+(?=\n)/);
  const browser = stack.use(await launch());
  const page = await browser.newPage({ viewport: { width: 640, height: 360 } });

  const errors: string[] = [];
  page.on("pageerror", (error) => errors.push(error.message));
  page.on("console", (line) => line.type() === "error" && errors.push(line.text()));
  const queries: string[] = [];
  let onSearch: (route: Route) => void;
  await page.route(/\/search\?/, (route) => {
    queries.push(new URL(route.request().url()).searchParams.get("query")!);
    onSearch(route);
  });
  await page.addInitScript(beforeLoad);
  await page.clock.install({ time: 0 });
  const response = await page.goto(url);
  const field = page.getByRole("searchbox");
  await field.waitFor();
  await page.clock.pauseAt(3_600_000);

  async function pause(ms: number) {
    const route = new Promise<Route>((resolve) => onSearch = resolve);
    await page.clock.runFor(ms);
    return await route;
  }
  return Object.assign(stack.move(), {
    page,
    field,
    errors,
    queries,
    pause,
    policy: response!.headers()["content-security-policy"],
    search: (query: string) => field.fill(query).then(() => pause(300)),
    async hits() {
      await page.getByText("Searching…").waitFor({ state: "detached" });
      return await page.getByRole("listitem").allTextContents();
    },
  });
}

describe("the browser example", () => {
  it("searches once typing pauses, under a policy that forbids eval", async () => {
    await using app = await openPage();
    for (const key of "whe") {
      await app.field.press(key);
      await app.page.clock.runFor(299);
    }
    await (await app.pause(1)).continue();
    assertEquals(await app.hits(), ["buckwheat", "wheat"]);
    assertEquals(app.queries, ["whe"]);
    assertEquals(await app.page.title(), "whe (2)");
    assertEquals([app.policy, app.errors], ["default-src 'self'", []]);
    if (process.env.SCREENSHOT) await app.page.screenshot({ path: process.env.SCREENSHOT });
  });

  it("never lets a slow old response replace a newer one", async () => {
    // This fetch ignores its signal, so that the old response does reach the old run.
    await using app = await openPage(`{
      const real = fetch;
      window.fetch = async (url) => {
        const hits = await (await real(url)).json();
        console.info("Received", url);
        return { ok: true, json: async () => hits };
      };
    }`);
    const slow = await app.search("r");
    await (await app.search("rye")).continue();
    assertEquals(await app.hits(), ["rye"]);

    const received = app.page.waitForEvent("console", (line) => line.text().endsWith("query=r"));
    await slow.continue();
    await received;
    await app.page.clock.runFor(1000);
    assertEquals([await app.hits(), await app.page.title()], [["rye"], "rye (1)"]);
  });

  it("shows a failed request, and the next search still works", async () => {
    await using app = await openPage();
    const alert = app.page.getByRole("alert");
    await (await app.search("oats")).fulfill({ status: 503 });
    assertEquals(await alert.textContent(), "Cannot search: the server answered 503");
    await (await app.search("rice")).continue();
    assertEquals([await app.hits(), await alert.count()], [["rice"], 0]);
  });
});

describe("a store in a browser", () => {
  it("takes the page's own timers in an object", async () => {
    await using browser = await launch();
    const { code } = await bundle("createStore", "cjs");
    const state = await (await browser.newPage()).evaluate(`(async (module) => {
      ${code}
      const store = module.exports.createStore({
        state: "asleep",
        reducer: (_, { type }) => type,
        effects: [async function* ({ delay }) { yield { type: await delay(1) ?? "awake" }; }],
        timers: { setTimeout, clearTimeout },
      });
      await store.idle();
      await store.dispose();
      return store.getState();
    })({})`);
    assertEquals(state, "awake");
  });
});
