import * as sheaf from "@sheaf/sheaf";
import { bundle } from "./bundle.ts";

/** Loads a second copy of the package, as a library may bring one. */
export async function loadCopy() {
  const { code } = await bundle(Object.keys(sheaf).join(), "cjs");
  const module = { exports: {} as typeof sheaf };
  new Function("module", code)(module);
  return module.exports;
}
