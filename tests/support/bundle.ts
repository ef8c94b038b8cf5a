import { build, stop } from "esbuild";
import { ROOT } from "./process.ts";

/** What a typical user of each half imports. */
export const HALVES = {
  resolver: "createResolver, token, value, singleton, transient, intoSet, intoMap",
  store: "createStore, latest",
};

/** Bundles and minifies the named exports. `files` lists those that gave any code. */
export async function bundle(names: string, format: "esm" | "cjs" = "esm") {
  const { outputFiles, metafile } = await build({
    stdin: { contents: `export { ${names} } from "./mod.ts";`, resolveDir: ROOT },
    absWorkingDir: ROOT,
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
