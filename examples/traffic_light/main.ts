// Problem: several modules add side effects to one store, and none may know the others.
//
// Shows two cycles at 50 times the speed. With --real-time, runs at the true speed until Ctrl-C.

import process from "node:process";
import { trafficLight } from "./app.ts";
import { Durations } from "./phases.ts";
import { type Color, Light } from "./store.ts";

const args = process.argv.slice(2);
if (args.some((arg) => arg !== "--real-time")) {
  console.error(`Cannot read ${JSON.stringify(args.join(" "))}: the only flag is --real-time`);
  process.exit(2);
}
const realTime = args.length > 0;
const plain = !process.stdout.isTTY || !!process.env.NO_COLOR;

function show(color: Color, ms: number): void {
  const label = `${color} for ${ms / 1000} s`;
  if (plain) return console.log(label);
  const lamps = Object.entries({ red: 31, yellow: 33, green: 32 })
    .map(([lamp, code]) => lamp === color ? `\x1b[${code}m●\x1b[0m` : "○");
  process.stdout.write(`\r\x1b[K[ ${lamps.join(" ")} ] ${label}`);
}

const app = trafficLight(realTime ? 1 : 50);
const light = app.get(Light);
// Disposing the resolver disposes the store, which cancels the delay and ends the loop below.
process.on("SIGINT", () => app.dispose());

const durations = app.get(Durations);
let shown = 0;
light.dispatch({ type: "turnedOn", color: "green" });
for await (const color of light) {
  if (!realTime && shown++ === 6) break;
  if (color !== "off") show(color, durations[color]);
}
await app.dispose();
console.log(plain ? "off" : "\r\x1b[K[ ○ ○ ○ ] off");
