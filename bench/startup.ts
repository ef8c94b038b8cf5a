// The time to import a library, wire 30 bindings and get one, taken inside a fresh process. Each
// program of `startup/` runs as one JavaScript file, in a project where every library is installed.

import { build, type Plugin, stop } from "esbuild";
import { spawnSync } from "node:child_process";
import { cpSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import process from "node:process";
import { pathToFileURL } from "node:url";
import { buildPackage } from "../tests/support/package.ts";
import { isBun, ROOT, tempDir } from "../tests/support/process.ts";
import { PEERS } from "./peers.ts";
import { median, printTable, round } from "./report.ts";

const WARM_UP_ROUNDS = 3;
const ROUNDS = 51;

interface Program {
  readonly title: string;
  /** The name of a file in `startup/`, and its flags. */
  readonly library: string;
  /** What Sheaf is imported from. */
  readonly specifier?: string;
}

const programs: Program[] = [
  { title: "floor", library: "floor" },
  { title: "sheaf/resolver, source", library: "sheaf", specifier: "./sheaf/src/resolver/mod.ts" },
  { title: "sheaf, source", library: "sheaf", specifier: "./sheaf/mod.ts" },
  { title: "sheaf/resolver, npm package", library: "sheaf", specifier: "@sheaf/sheaf/resolver" },
  { title: "sheaf, npm package", library: "sheaf", specifier: "@sheaf/sheaf" },
  ...PEERS.resolver.map((library) => ({ title: library, library })),
];

/** The specifier is no literal, or Deno would load the program before this one starts its clock. */
const timerFor = (file: string) => `
  const specifier = ${JSON.stringify(pathToFileURL(file))};
  const before = performance.now();
  const { isRight } = await import(specifier);
  const elapsed = performance.now() - before;
  console.log(isRight ? elapsed : "Wrong result");`;

/** Installs the peers, Sheaf's package and a copy of its source in `project`. */
async function install(project: string): Promise<void> {
  writeFileSync(join(project, "package.json"), '{ "type": "module" }');
  cpSync(join(ROOT, "bench/node_modules"), join(project, "node_modules"), { recursive: true });
  for (const name of ["mod.ts", "src"]) {
    cpSync(join(ROOT, name), join(project, "sheaf", name), { recursive: true });
  }
  await buildPackage(join(project, "node_modules/@sheaf/sheaf"));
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
    define: { LOOSE: String(flags.includes("--loose")), JIT: String(flags.includes("--jit")) },
    plugins: [importSheaf],
  });
  writeFileSync(`${outfile}.timer.js`, timerFor(outfile));
}

/** The milliseconds that a new process tells for `file`. */
function time(project: string, file: string, title: string): number {
  const args = ["run", ...isBun ? [] : ["--quiet", "-A"], `${file}.timer.js`];
  const env = {
    ...process.env,
    NO_COLOR: "1",
    DENO_NO_UPDATE_CHECK: "1",
    // What the runtimes cache about the project is removed with it.
    DENO_DIR: join(project, "cache/deno"),
    BUN_RUNTIME_TRANSPILER_CACHE_PATH: join(project, "cache/bun"),
  };
  const ended = spawnSync(process.execPath, args, { cwd: project, env, encoding: "utf8" });
  const elapsed = Number(ended.stdout);
  if (ended.status === 0 && elapsed > 0) return elapsed;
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
  "ms to import, wire and get": title,
  median: round(medians[i]),
  "middle half": middleHalf(times[i]),
  ratio: library === "sheaf" ? (fastestPeer / medians[i]).toFixed(2) : "",
})));
