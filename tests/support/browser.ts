import { assert } from "@std/assert";
import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import process from "node:process";
import { chromium } from "playwright-core";
import { ROOT, start } from "./process.ts";

const executablePath = process.env.CHROMIUM ?? process.env.PATH!.split(delimiter)
  .flatMap((dir) => ["chromium", "chromium-browser", "google-chrome"].map((x) => join(dir, x)))
  .find((path) => existsSync(path));

export function launch() {
  assert(executablePath, "Cannot find Chromium: put it on PATH, or set CHROMIUM");
  return chromium.launch({ executablePath, args: ["--disable-quic"] });
}

/** Serves the browser example of the project at `root`, and opens it with its clock paused. */
export async function openExample(root = ROOT) {
  await using stack = new AsyncDisposableStack();
  const server = start([process.execPath, "run", "-qA", "examples/browser/serve.ts", "0"], root);
  stack.defer(async () => void await server.kill("SIGKILL"));
  const [url] = await server.printed(/http:\/\/127\.0\.0\.1:\d+(?=\n)/);
  const browser = stack.use(await launch());
  const page = await browser.newPage();

  const errors: string[] = [];
  page.on("pageerror", (error) => errors.push(error.message));
  page.on("console", (line) => line.type() === "error" && errors.push(line.text()));
  const scripts: string[] = [];
  page.on("request", (request) => request.url().endsWith(".js") && scripts.push(request.url()));
  await page.clock.install({ time: 0 });
  const response = await page.goto(url);
  assert(response?.headers()["content-security-policy"] === "default-src 'self'");
  await page.getByRole("region").first().waitFor();
  await page.clock.pauseAt(3_600_000);

  return Object.assign(stack.move(), {
    page,
    server,
    errors,
    scripts,
    press: (name: string) => page.getByRole("button", { name, exact: true }).click(),
    /** Waits until an element has just this text. */
    shows: (text: string) => page.getByText(text, { exact: true }).waitFor(),
  });
}
