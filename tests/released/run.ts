// Holds today's source to the newest release: `deno task test:released`.
//
// It unpacks the release from git history, puts today's package in place of the release's, and runs
// the release's own checks there. Arguments pick the steps by name.

import { execFileSync, spawnSync } from "node:child_process";
import { cpSync, mkdirSync, readFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import process from "node:process";
import { PACKAGE_FILES } from "../support/package.ts";
import { ROOT, tempDir } from "../support/process.ts";
import { type Exception, EXCEPTIONS, RELEASE } from "./release.ts";

/** The folder, in the unpacked release, that its own source is moved to. */
const OLD_SOURCE = "released_source";

function unpackRelease(to: string) {
  if (spawnSync("git", ["cat-file", "-e", RELEASE], { cwd: ROOT }).status !== 0) {
    throw new Error(`Cannot find the release ${RELEASE}: this needs a clone with all its history`);
  }
  const archive = join(to, "release.tar");
  execFileSync("git", ["archive", "--output", archive, RELEASE], { cwd: ROOT });
  execFileSync("tar", ["-xf", archive, "-C", to]);
  rmSync(archive);
}

function swapPackage(dir: string) {
  mkdirSync(join(dir, OLD_SOURCE));
  for (const name of ["mod.ts", "src"]) renameSync(join(dir, name), join(dir, OLD_SOURCE, name));
  // The release's `deno.json` stays, for its tasks and for the entry points that it promised.
  for (const name of PACKAGE_FILES.filter((name) => name !== "deno.json")) {
    cpSync(join(ROOT, name), join(dir, name), { recursive: true });
  }
}

function applyException(dir: string, exception: Exception) {
  const path = join(dir, exception.file);
  if ("whole" in exception) return rmSync(path);
  const [place, replacement] = "test" in exception
    ? [
      new RegExp(`\\bit\\((?=\\s*["'\`]${RegExp.escape(exception.test)})`),
      "((..._: unknown[]) => {})(",
    ]
    : [exception.text, exception.becomes];
  const parts = readFileSync(path, "utf8").split(place);
  if (parts.length !== 2) {
    throw new Error(
      `An exception matches ${parts.length - 1} places: ${JSON.stringify(exception)}`,
    );
  }
  writeFileSync(path, parts.join(replacement));
}

/** The tests of the installed package take it from a commit. */
function commitAll(dir: string) {
  const git = (...args: string[]) => execFileSync("git", args, { cwd: dir });
  const settings = ["user.name=test", "user.email=test@example.com", "commit.gpgSign=false"];
  git("init", "--quiet");
  git("add", "--all");
  git(...settings.flatMap((each) => ["-c", each]), "commit", "--no-verify", "--message=Swapped");
}

const task = (...args: string[]) => [process.execPath, "task", ...args];
const COPIES = [
  "./tests/package/copies_test.ts",
  "./tests/released/exports.ts",
  "./tests/released/mixed_types.ts",
];

/** These run in the release's folder. */
const OF_THE_RELEASE = {
  types: task("portable", "--no-run", "tests/"),
  examples: [process.execPath, "check", "examples/"],
  deno: task("test:deno"),
  bun: ["npx", "-y", "bun@1", "test", "--only-failures", "./tests/"],
  docs: task("portable", "--doc", "README.md", "docs/", OLD_SOURCE),
  package: task("test:package"),
  browser: task("test:browser"),
  hosts: task("test:hosts"),
};

/** These are today's tests, with the release's source as the second copy of the package. */
const BESIDE_THE_RELEASE = {
  "copies:deno": task("portable", "--no-check", ...COPIES),
  "copies:bun": ["npx", "-y", "bun@1", "test", "--only-failures", ...COPIES],
};

function passes([command, ...args]: string[], cwd: string, env = {}) {
  return spawnSync(command, args, { cwd, env: { ...process.env, ...env }, stdio: "inherit" })
    .status === 0;
}

/** Runs the steps with these names, or all of them. Returns the names of those that failed. */
function failedSteps(names: string[]) {
  const steps = { ...OF_THE_RELEASE, ...BESIDE_THE_RELEASE };
  const unknown = names.find((name) => !Object.hasOwn(steps, name));
  if (unknown) throw new Error(`No step "${unknown}": there are ${Object.keys(steps).join(", ")}`);

  using dir = tempDir();
  unpackRelease(dir.path);
  swapPackage(dir.path);
  for (const exception of EXCEPTIONS) applyException(dir.path, exception);
  commitAll(dir.path);
  for (const name of ["install:tests", "install:examples"]) {
    if (!passes(task(name), dir.path)) return [name];
  }

  const failed: string[] = [];
  for (const [name, command] of Object.entries(steps)) {
    if (names.length > 0 && !names.includes(name)) continue;
    console.log(`== release ${RELEASE.slice(0, 7)}: ${name}`);
    const hasPassed = name in OF_THE_RELEASE
      ? passes(command, dir.path)
      : passes(command, ROOT, { SHEAF_SECOND_COPY: join(dir.path, OLD_SOURCE) });
    if (!hasPassed) failed.push(name);
  }
  return failed;
}

const failed = failedSteps(process.argv.slice(2));
if (failed.length > 0) {
  console.error(`Today's source fails these steps of the release: ${failed.join(", ")}`);
  process.exitCode = 1;
}
