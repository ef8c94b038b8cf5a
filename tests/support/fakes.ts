// Stand-ins for globals. Each is put back when its `using` block ends.

import { install } from "@sinonjs/fake-timers";

export function fakeClock() {
  const clock = install({ toFake: ["setTimeout", "clearTimeout"] });
  return Object.assign(clock, { [Symbol.dispose]: () => void clock.uninstall() });
}

export function fakeConsoleError(fake: (error: Error) => unknown) {
  const original = console.error;
  console.error = fake;
  return { [Symbol.dispose]: () => void (console.error = original) };
}
