// Problem: registering a plugin takes boilerplate far from the plugin.
//
// Here each plugin's file declares its own binding. Nothing scans, and there is no global registry.

import { createResolver, without } from "@sheaf/sheaf";
import { ByClass, ByName, Plugins } from "./plugin.ts";
import { shout } from "./shout.ts";
import { Trim, trim } from "./trim.ts";

const standard = [trim, shout];
await using full = createResolver(standard);
await using quiet = createResolver(without(standard, shout));

for (const [name, app] of Object.entries({ full, quiet })) {
  const text = [...app.get(Plugins)].reduce((text, plugin) => plugin.apply(text), "  hello  ");
  console.log(`${name} has ${[...app.get(ByName).keys()].join(", ")}: "${text}"`);
}
const same = full.get(ByClass).get(Trim) === full.get(ByName).get("trim");
console.log(`By class and by name, one instance: ${same}`);
