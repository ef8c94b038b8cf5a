// The wall time of a process that imports a library, wires 30 bindings and gets one. Each program of
// `startup/` runs as one JavaScript file, in a project where every library is installed unbundled.

import { build, type Plugin, stop } from "esbuild";
import { spawnSync } from "node:child_process";
import { cpSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import process from "node:process";
import { TSC } from "../tests/support/compile.ts";
import { isBun, ROOT, start, tempDir } from "../tests/support/process.ts";
import { PEERS } from "./peers.ts";
import { median, printTable, round } from "./report.ts";

const WARM_UP_ROUNDS = 3;
const ROUNDS = 51;
const PACKAGE = "node_modules/@sheaf/sheaf";

interface Program {
  readonly title: string;
  /** The name of a file in `startup/`, and its flags. */
  readonly library: string;
  /** What Sheaf is imported from. */
  readonly specifier?: string;
}

const programs: Program[] = [
  { title: "floor", library: "floor" },
  { title: "sheaf, TypeScript source", library: "sheaf", specifier: "./sheaf/mod.ts" },
  { title: "sheaf, npm package", library: "sheaf", specifier: "@sheaf/sheaf" },
  ...PEERS.resolver.map((library) => ({ title: library, library })),
];
// The package's "bun" condition leads to its source, so only a path reaches the built files there.
if (isBun) {
  const specifier = `./${PACKAGE}/dist/mod.js`;
  programs.splice(3, 0, { title: "sheaf, npm package's dist/", library: "sheaf", specifier });
}

/** Installs the peers, Sheaf's package and a copy of its source in `project`. */
async function install(project: string): Promise<void> {
  function copy(from: string, to: string): void {
    cpSync(join(ROOT, from), join(project, to, from), { recursive: true });
  }

  writeFileSync(join(project, "package.json"), '{ "type": "module" }');
  cpSync(join(ROOT, "bench/node_modules"), join(project, "node_modules"), { recursive: true });
  for (const name of ["mod.ts", "src"]) copy(name, "sheaf");
  for (const name of ["mod.ts", "src", "package.json"]) copy(name, PACKAGE);
  const flags = ["--project", "tsconfig.build.json", "--outDir", join(project, PACKAGE, "dist")];
  const { code, output } = await start([...TSC, ...flags]).ended;
  if (code !== 0) throw new Error(`Cannot build the package:\n${output}`);
}

/** Writes a program with its share of `work.ts` inlined, so that it imports only its library. */
async function write({ library, specifier }: Program, outfile: string): Promise<void> {
  const [name, ...flags] = library.split(" ");
  const importSheaf: Plugin = {
    name: "sheaf",
    setup(bundler) {
      bundler.onResolve({ filter: /\/mod\.ts$/ }, () => ({ path: specifier, external: true }));
    },
  };
  await build({
    entryPoints: [join(ROOT, "bench/startup", `${name}.ts`)],
    outfile,
    bundle: true,
    format: "esm",
    packages: "external",
    define: { LOOSE: String(flags.includes("--loose")) },
    plugins: [importSheaf],
  });
}

/** Milliseconds from spawning the runtime's own executable to its exit. */
function time(project: string, file: string, title: string): number {
  const args = ["run", ...isBun ? [] : ["--quiet", "-A"], file];
  const env = {
    ...process.env,
    NO_COLOR: "1",
    DENO_NO_UPDATE_CHECK: "1",
    // What the runtimes cache about the project is removed with it.
    DENO_DIR: join(project, "cache/deno"),
    BUN_RUNTIME_TRANSPILER_CACHE_PATH: join(project, "cache/bun"),
  };
  const before = performance.now();
  const ended = spawnSync(process.execPath, args, { cwd: project, env, encoding: "utf8" });
  const elapsed = performance.now() - before;
  if (ended.status === 0 && ended.stdout.trim() === "true") return elapsed;
  throw new Error(`Cannot start ${title}:\n${ended.stdout}${ended.stderr}`);
}

async function measure(): Promise<number[][]> {
  using project = tempDir();
  const fileOf = (index: number) => join(project.path, `program${index}.js`);
  await install(project.path);
  for (const [index, program] of programs.entries()) await write(program, fileOf(index));
  await stop();

  const times = programs.map((): number[] => []);
  for (let i = 0; i < WARM_UP_ROUNDS + ROUNDS; i++) {
    // Libraries take turns, and each round starts with another.
    for (let turn = 0; turn < programs.length; turn++) {
      const index = (i + turn) % programs.length;
      const elapsed = time(project.path, fileOf(index), programs[index].title);
      if (i >= WARM_UP_ROUNDS) times[index].push(elapsed);
    }
  }
  return times;
}

function middleHalf(times: number[]): string {
  const sorted = times.toSorted((a, b) => a - b);
  return `${round(sorted[times.length >> 2])} to ${round(sorted[times.length * 3 >> 2])}`;
}

const times = await measure();
const medians = times.map(median);
const fastestPeer = Math.min(...medians.slice(-PEERS.resolver.length));
printTable(programs.map(({ title, library }, i) => ({
  "ms per process": title,
  median: round(medians[i]),
  "middle half": middleHalf(times[i]),
  "over the floor": (medians[i] - medians[0]).toFixed(1),
  ratio: library === "sheaf" ? (fastestPeer / medians[i]).toFixed(2) : "",
})));
