import { construct, singleton } from "@sheaf/sheaf";
import { byClass, type Plugin, plugin } from "./plugin.ts";

export class Shout implements Plugin {
  apply(text: string): string {
    return text.toUpperCase();
  }
}

export const shout = singleton([plugin("shout"), byClass(Shout)], [], construct(Shout));
