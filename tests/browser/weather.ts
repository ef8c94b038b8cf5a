// Needs Chromium, so its name keeps it out of a bare `deno test`. Run `deno task test:browser`.

import { assert, assertEquals, assertStringIncludes } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import type { Page, Route } from "playwright-core";
import { openExample } from "../support/browser.ts";

const LATE_CODE = /\/live-\w+\.js$/;

/** Holds each request that matches. The result gives the next one, for the test to answer. */
async function hold(page: Page, url: RegExp): Promise<() => Promise<Route>> {
  const { readable, writable } = new TransformStream<Route, Route>();
  const writer = writable.getWriter();
  const reader = readable.getReader();
  await page.route(url, (route) => void writer.write(route));
  return async () => (await reader.read()).value!;
}

/** Answers with a stream that ends after these messages. */
function send(route: Route, ...messages: string[]): Promise<void> {
  const body = messages.map((message) => `data: ${message}\n\n`).join("");
  return route.fulfill({ contentType: "text/event-stream", body });
}

const reading = (time: number, wind: number) => JSON.stringify({ time, wind });
const offline = (seconds: number) => `Offline. Trying again after ${seconds} s.`;

/** Gives the server's log of streams, once it has `line`. */
async function streamLog({ server }: Awaited<ReturnType<typeof openExample>>, line: string) {
  const { input = "" } = await server.printed(new RegExp(line));
  return input.match(/\d+ (opened|closed)/g)?.toSorted();
}

describe("the browser example's late feature", () => {
  it("is fetched only when it is opened", async () => {
    await using app = await openExample();
    async function hasItsCode() {
      const texts = app.scripts.map(async (url) => (await app.page.request.get(url)).text());
      return (await Promise.all(texts)).some((text) => text.includes("weather/measured"));
    }
    await app.page.clock.runFor(60_000);
    assertEquals(await hasItsCode(), false);
    await app.press("Open");
    await app.shows("Live");
    assertEquals([await hasItsCode(), app.errors], [true, []]);
  });

  it("holds one connection while it is open, as the server sees", async () => {
    await using app = await openExample();
    await app.press("Open");
    await app.shows("Live");
    assertEquals(await streamLog(app, "1 opened"), ["1 opened"]);
    await app.press("Close");
    assertEquals(await streamLog(app, "1 closed"), ["1 closed", "1 opened"]);

    await app.page.clock.runFor(60_000);
    await app.press("Open");
    await app.shows("Live");
    await app.press("Close");
    const log = await streamLog(app, "2 closed");
    assertEquals([log, app.errors], [["1 closed", "1 opened", "2 closed", "2 opened"], []]);
  });

  it("carries on from its state when it is opened again", async () => {
    await using app = await openExample();
    const nextRequest = await hold(app.page, /\/wind\?/);
    await app.press("Open");
    await send(await nextRequest(), reading(100, 11), reading(101, 17));
    await app.shows(offline(1));
    await app.press("Close");
    // Closing cancels the wait to reconnect too, or its request would be the next one.
    await app.page.clock.runFor(60_000);

    await app.press("Open");
    const request = await nextRequest();
    assertEquals(new URL(request.request().url()).search, "?after=101");
    await app.shows("Connecting…");
    await app.shows("Between 11 and 17 km/h in the last 2 readings");
    await send(request, reading(102, 23));
    await app.shows("Between 11 and 23 km/h in the last 3 readings");
    assertEquals(app.errors, []);
  });

  it("waits twice as long after each failure, up to a limit, until a reading comes", async () => {
    await using app = await openExample();
    const nextRequest = await hold(app.page, /\/wind\?/);
    async function reconnectsAfter(seconds: number) {
      await app.shows(offline(seconds));
      await app.page.clock.runFor(seconds * 1000 - 1);
      assert(await app.page.getByText(offline(seconds)).isVisible());
      await app.page.clock.runFor(1);
      await app.shows("Connecting…");
    }
    await app.press("Open");
    for (const seconds of [1, 2, 4, 8, 16, 30, 30]) {
      await send(await nextRequest());
      await reconnectsAfter(seconds);
    }
    await send(await nextRequest(), reading(100, 11));
    await reconnectsAfter(1);
    await (await nextRequest()).continue();
    await app.shows("Live");
    assertEquals(app.errors, []);
  });

  it("skips malformed messages", async () => {
    await using app = await openExample();
    const nextRequest = await hold(app.page, /\/wind\?/);
    await app.press("Open");
    const malformed = ["{", "null", '{"time":2}', '{"time":3,"wind":"9"}'];
    await send(await nextRequest(), reading(1, 11), ...malformed, reading(4, 12));
    await app.shows(offline(1));
    await app.shows("Between 11 and 12 km/h in the last 2 readings");
    assertEquals(app.errors, []);
  });

  it("starts once if it is closed and opened while its code is on the way", async () => {
    await using app = await openExample();
    const nextRequest = await hold(app.page, LATE_CODE);
    for (const name of ["Open", "Close", "Open"]) await app.press(name);
    await app.shows("Loading…");
    await (await nextRequest()).continue();
    await app.shows("Live");
    await app.press("Close");
    assertEquals([await streamLog(app, "1 closed"), app.errors], [["1 closed", "1 opened"], []]);
  });

  it("survives being closed and opened within one task", async () => {
    await using app = await openExample();
    await app.press("Open");
    await app.shows("Live");
    await app.page.evaluate(`(async () => {
      const button = document.querySelector("[aria-expanded]");
      for (let clicks = 0; clicks < 6; clicks++) {
        button.click();
        await null;
      }
    })()`);
    await app.server.printed(/2 opened/);
    await app.shows("Live");
    const log = await streamLog(app, "1 closed");
    assertEquals([log, app.errors], [["1 closed", "1 opened", "2 opened"], []]);
  });

  it("says so if its code cannot be fetched, and leaves the other features working", async () => {
    await using app = await openExample();
    await app.page.route(LATE_CODE, (route) => route.fulfill({ status: 503 }), { times: 1 });
    await app.press("Open");
    assertStringIncludes(await app.page.getByRole("alert").innerText(), "Cannot load this panel");
    await app.press("Remove Riddle rye");
    await app.press("Confirm");
    await app.shows("Removed Riddle rye. 190 kg in store.");

    await app.page.getByRole("link", { name: "Reload the page" }).click();
    await app.press("Open");
    await app.shows("Live");
    // Chromium itself logs the failed request.
    assertEquals(app.errors.filter((error) => !error.includes("status of 503")), []);
  });
});
