// The oldest runtimes that the manual names. Each function downloads one, and gives its path.

import { execFileSync } from "node:child_process";

function pathOf(name: string, version: string, ...evaluate: string[]) {
  const code = `process.versions.${name} + " " + process.execPath`;
  const args = ["-y", `${name}@${version}`, ...evaluate, code];
  const printed = execFileSync("npx", args, { encoding: "utf8" }).trim();
  if (!printed.startsWith(`${version} `)) {
    throw new Error(`Cannot run ${name} ${version}: ${printed}`);
  }
  return printed.slice(version.length + 1);
}

export const oldestBun = () => pathOf("bun", "1.2.0", "--print");
export const oldestDeno = () => pathOf("deno", "2.0.0", "eval", "--no-config", "--print");
