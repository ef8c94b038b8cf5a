// The tokens and helpers that every plugin imports. This file lists no plugin.

import { intoMap, intoSet, type Place, token } from "@sheaf/sheaf";

export interface Plugin {
  apply(text: string): string;
}
type PluginClass = new (...args: never[]) => Plugin;

export const Plugins = token("Plugins").setOf<Plugin>();
export const ByName = token("ByName").mapOf<string, Plugin>();
export const ByClass = token("ByClass").mapOf<PluginClass, Plugin>();

/** Returns the targets that every plugin needs. A plain function is enough to share targets. */
export function plugin(name: string): [Place<Plugin, "Plugins">, Place<Plugin, "ByName">] {
  return [intoSet(Plugins), intoMap(ByName, name)];
}

export function byClass(Class: PluginClass): [Place<Plugin, "ByClass">] {
  return [intoMap(ByClass, Class)];
}
