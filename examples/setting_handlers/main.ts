// Problem: the app needs each handler by name, and all the handlers as a set. Two of the handlers
// also depend on each other.

import { createResolver, intoSet, provider, qualified, singleton, token } from "@sheaf/sheaf";

enum Setting {
  Wifi = "wifi",
  Airplane = "airplane",
  Sound = "sound",
}

class Handler {
  on = false;
  constructor(readonly setting: Setting, readonly rival?: () => Handler) {}

  turnOn(): void {
    this.on = true;
    if (this.rival) this.rival().on = false;
  }
}

const OneHandler = token("Handler").of<Handler>();
const Handlers = token("Handlers").setOf<Handler>();
const Wifi = qualified(OneHandler, Setting.Wifi);
const Airplane = qualified(OneHandler, Setting.Airplane);
const Sound = qualified(OneHandler, Setting.Sound);

await using app = createResolver([
  // A list of targets binds one instance to its own token and into the set. `provider` allows the
  // circular dependency between Wifi and Airplane.
  singleton(
    [Wifi, intoSet(Handlers)],
    [provider(Airplane)],
    (airplane) => new Handler(Setting.Wifi, airplane),
  ),
  singleton(
    [Airplane, intoSet(Handlers)],
    [Wifi],
    (wifi) => new Handler(Setting.Airplane, () => wifi),
  ),
  singleton([Sound, intoSet(Handlers)], [], () => new Handler(Setting.Sound)),
]);

const handlers = app.get(Handlers);
for (const setting of [Setting.Sound, Setting.Airplane, Setting.Wifi]) {
  const handler = app.get(qualified(OneHandler, setting));
  handler.turnOn();
  const on = [...handlers].filter(({ on }) => on).map(({ setting }) => setting);
  console.log(`Turned on ${setting} (in the set: ${handlers.has(handler)}). On: ${on.join(", ")}`);
}
