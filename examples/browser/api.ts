// A fake back end for the page. It shares no code with the page.

import { Hono } from "hono";
import { streamSSE } from "hono/streaming";

const CROPS = "barley buckwheat maize millet oats quinoa rice rye sorghum spelt teff wheat";

const now = () => Math.floor(Date.now() / 1000);
const windAt = (time: number) => Math.round(22 + 9 * Math.sin(time / 7) + 4 * Math.sin(time / 1.7));

let streams = 0;

export const api = new Hono()
  .get("/search", (c) => {
    const query = (c.req.query("query") ?? "").trim().toLowerCase();
    return c.json(CROPS.split(" ").filter((crop) => crop.includes(query)));
  })
  // Sends the readings of the last minute that the client has missed, and then one each second.
  .get("/wind", (c) =>
    streamSSE(c, async (stream) => {
      streams += 1;
      const id = streams;
      console.log(`Stream ${id} opened`);
      stream.onAbort(() => console.log(`Stream ${id} closed`));
      const after = Number(c.req.query("after")) || 0;
      let time = Math.max(after, now() - 60);
      while (!stream.aborted) {
        if (time < now()) {
          time += 1;
          await stream.writeSSE({ data: JSON.stringify({ time, wind: windAt(time) }) });
        } else {
          await stream.sleep(250);
        }
      }
    }));
