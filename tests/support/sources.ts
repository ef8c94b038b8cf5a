import { readdirSync } from "node:fs";
import { join, posix, sep } from "node:path";
import { read, ROOT } from "./process.ts";

const inSrc = readdirSync(join(ROOT, "src"), { recursive: true, encoding: "utf8" })
  .filter((path) => path.endsWith(".ts"))
  .map((path) => `src/${path.replaceAll(sep, "/")}`);

/** The code of each source file, without its comments. */
export const SOURCES = new Map(
  ["mod.ts", ...inSrc].map((path) => [path, read(path).replace(/\/\*[^]*?\*\/|\/\/.*/g, "")]),
);

/** Only `import type` is sure to be erased, so every other import counts at run time. */
export function importsOf(path: string, which: "at run time" | "types too" = "at run time") {
  return [...SOURCES.get(path)!.matchAll(/^(?:import|export) (type )?(?:[^;"]* from )?"(.*)";/gm)]
    .filter(([, isType]) => !isType || which === "types too")
    .map(([, , target]) => posix.join(posix.dirname(path), target));
}

/** The files that `path` loads, directly or not. */
export function loadedBy(path: string) {
  const reached = new Set(importsOf(path));
  for (const each of reached) for (const next of importsOf(each)) reached.add(next);
  return reached;
}
