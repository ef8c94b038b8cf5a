import { build, stop } from "esbuild";
import { cpSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { ROOT, tempDir } from "./process.ts";

/** What a typical user of each half imports. */
export const HALVES = {
  resolver: "createResolver, token, value, singleton, transient, intoSet, intoMap",
  store: "createStore, latest",
};

/** Copies the source as it comes from JSR, with no `package.json` and so no `sideEffects` flag. */
export function copyOfSource() {
  const dir = tempDir();
  for (const name of ["mod.ts", "src"]) {
    cpSync(join(ROOT, name), join(dir.path, name), { recursive: true });
  }
  return dir;
}

/** Bundles and minifies the named exports. `files` lists those that gave any code. */
export async function bundle(names: string, format: "esm" | "cjs" = "esm") {
  using source = copyOfSource();
  return await bundleFrom(join(source.path, "mod.ts"), names, format);
}

/** The same, from the entry point at `path`. `names` may be `*`. */
export async function bundleFrom(path: string, names: string, format: "esm" | "cjs" = "esm") {
  const { outputFiles, metafile } = await build({
    stdin: {
      contents: `export ${names === "*" ? names : `{ ${names} }`} from "./${basename(path)}";`,
      resolveDir: dirname(path),
    },
    absWorkingDir: dirname(path),
    bundle: true,
    minify: true,
    metafile: true,
    write: false,
    format,
  });
  await stop();
  const { inputs } = Object.values(metafile.outputs)[0];
  const files = Object.keys(inputs).filter((file) => inputs[file].bytesInOutput > 0);
  return { code: outputFiles[0].text, files };
}

/**
 * Bundles a file of this project with all that it imports, React included, into one module.
 * With a `globalName` it is a script, which defines that variable.
 */
export async function bundleProgram(path: string, target = "es2022", globalName?: string) {
  const { outputFiles } = await build({
    entryPoints: [join(ROOT, path)],
    nodePaths: [join(ROOT, "examples/node_modules")],
    define: { "process.env.NODE_ENV": '"development"' },
    bundle: true,
    write: false,
    format: globalName ? "iife" : "esm",
    globalName,
    target,
  });
  await stop();
  return outputFiles[0].text;
}
