import { construct, singleton } from "@sheaf/sheaf";
import { byClass, type Plugin, plugin } from "./plugin.ts";

export class Trim implements Plugin {
  apply(text: string): string {
    return text.trim();
  }
}

export const trim = singleton([plugin("trim"), byClass(Trim)], [], construct(Trim));
