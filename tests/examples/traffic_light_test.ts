import { createResolver, override, singleton, value } from "@sheaf/sheaf";
import { type TestStore, testStore } from "@sheaf/sheaf/testing";
import { assertEquals } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { trafficLight } from "../../examples/traffic_light/app.ts";
import { Durations, green, phase, red } from "../../examples/traffic_light/phases.ts";
import {
  type Action,
  type Color,
  Effects,
  Light,
  reducer,
  type State,
} from "../../examples/traffic_light/store.ts";
import { startProgram } from "../support/process.ts";

const on = (color: Color): Action => ({ type: "turnedOn", color });

/** The example's modules at the true durations, with a store on virtual time. */
function virtualLight() {
  const app = trafficLight().child([
    singleton(
      override(Light),
      [Effects],
      (effects) => testStore({ state: "off", reducer, effects }),
    ),
  ]);
  return app.get(Light) as TestStore<State, Action>;
}

describe("the traffic light", () => {
  it("stays off until one action starts it, then keeps its times for two cycles", async () => {
    await using light = virtualLight();
    await light.advance(100_000);
    assertEquals(light.getState(), "off");
    light.dispatch(on("green"));
    const cycle = [["green", 30_000], ["yellow", 10_000], ["red", 40_000]] as const;
    for (const [color, ms] of [...cycle, ...cycle]) {
      assertEquals(light.getState(), color);
      await light.advance(ms - 1);
      assertEquals(light.getState(), color);
      await light.advance(1);
    }
    assertEquals(light.getState(), "green");
  });

  it("makes 45 cycles in an hour", async () => {
    await using light = virtualLight();
    light.dispatch(on("green"));
    await light.advance(3_600_000);
    assertEquals(light.output, Array(45).fill([on("yellow"), on("red"), on("green")]).flat());
  });

  it("restarts a wait when its light turns on again, and drops it for another light", async () => {
    await using light = virtualLight();
    for (const color of ["green", "green", "red"] as const) {
      light.dispatch(on(color));
      await light.advance(29_999);
    }
    assertEquals(light.output, []);
    await light.advance(10_001);
    assertEquals(light.output, [on("green")]);
  });

  it("runs one phase alone, with no resolver", async () => {
    const effects = [phase("green", 30_000, "yellow")];
    await using light = testStore({ state: "off", reducer, effects });
    light.dispatch(on("red"));
    await light.advance(60_000);
    light.dispatch(on("green"));
    await light.advance(60_000);
    assertEquals(light.actions, [on("red"), on("green"), on("yellow")]);
  });

  it("has one effect for each phase module in the list", () => {
    const durations = value(Durations, { green: 1, yellow: 1, red: 1 });
    assertEquals(createResolver([green(), red(), durations]).get(Effects).size, 2);
  });

  it("prints two cycles as plain lines when piped, and exits", async () => {
    const cycle = "green for 0.6 s\nyellow for 0.2 s\nred for 0.8 s\n";
    assertEquals(await startProgram("examples/traffic_light/main.ts").ended, {
      code: 0,
      output: `${cycle}${cycle}off\n`,
    });
  });

  it("runs in real time until Ctrl-C", async () => {
    const demo = startProgram("examples/traffic_light/main.ts", "--real-time");
    await demo.printed(/green/);
    assertEquals(await demo.kill("SIGINT"), { code: 0, output: "green for 30 s\noff\n" });
  });
});
