// A long burst, where the timers were faked before the package loaded. It prints the count of actions,
// and whether the turns that it took were few.

import { setImmediate as realImmediate } from "node:timers";

const never = () => {};
const RealChannel = MessageChannel;
let turns = 0;
for (const name of ["setTimeout", "setImmediate"]) {
  // A bound function looks like one that is built in.
  Object.defineProperty(globalThis, name, { value: never.bind(null), configurable: true });
}
globalThis.MessageChannel = class extends RealChannel {
  constructor() {
    super();
    turns++;
  }
};

const { createStore } = await import("@sheaf/sheaf");
const store = createStore({
  state: 0,
  reducer: (count) => count + 1,
  effects: [async function* () {
    for (let i = 0; i < 50_000; i++) yield { type: "counted" };
  }],
});
realImmediate(() => console.log(`Paused: ${store.getState() < 50_000}`));
await store.idle();
console.log(`Actions: ${store.getState()}, few turns: ${turns < 1000}`);
