import { asyncProvider, asyncSingleton, defineModule } from "@sheaf/sheaf";
import { intoMap, singleton, token } from "@sheaf/sheaf";
import { readFile } from "node:fs/promises";
import { homedir } from "node:os";
import { dirname, join, resolve } from "node:path";
import { env } from "node:process";
import { Commands, EXIT, type Perform } from "./run.ts";
import { cannot, escapeControls, hasCode, quote, showPath, Terminal } from "./terminal.ts";

/** What the file of settings may hold, as a JSON object. Each key is optional there. */
export interface Config {
  /** The file that keeps the hashes. A relative path starts at the folder of the settings. */
  readonly database: string;
  /** How many files are read at a time. */
  readonly jobs: number;
  /** The names of the files and folders to pass over. */
  readonly ignore: readonly string[];
}

export const Config = token("Config").of<Config>();
const ConfigFile = token("ConfigFile").of<string>();
const ShowConfig = token("ShowConfig").of<Perform>();

const MAX_JOBS = 64;

function locateConfig(): string {
  const folder = env.XDG_CONFIG_HOME || join(homedir(), ".config");
  return resolve(env.DUPES_CONFIG || join(folder, "dupes", "config.json"));
}

async function readConfig(file: string): Promise<Config> {
  try {
    // Unlike `toString`, a decoder drops the byte order mark that some editors write.
    const text = new TextDecoder("utf-8", { fatal: true }).decode(await readFile(file));
    return toConfig(JSON.parse(text), file);
  } catch (error) {
    // Only a file that the user has named must exist.
    if (hasCode(error, "ENOENT") && !env.DUPES_CONFIG) return toConfig({}, file);
    throw cannot("read the settings in", file, error);
  }
}

function toConfig(json: unknown, file: string): Config {
  if (typeof json !== "object" || json === null || Array.isArray(json)) {
    throw new Error("they must be a JSON object");
  }
  const {
    database = resolve(env.XDG_CACHE_HOME || join(homedir(), ".cache"), "dupes", "hashes.db"),
    jobs = 4,
    ignore = [".git"],
    ...rest
  } = json as Record<string, unknown>;

  const [unknownKey] = Object.keys(rest);
  if (unknownKey !== undefined) {
    throw new Error(`${quote(unknownKey)} is not one of "database", "jobs" and "ignore"`);
  }
  if (typeof database !== "string" || database === "") {
    throw new Error('"database" must be the path of a file');
  }
  if (typeof jobs !== "number" || !Number.isInteger(jobs) || jobs < 1 || jobs > MAX_JOBS) {
    throw new Error(`"jobs" must be a whole number from 1 to ${MAX_JOBS}`);
  }
  if (!Array.isArray(ignore) || !ignore.every(isName)) {
    throw new Error('"ignore" must be a list of names, with no slashes');
  }
  return { database: resolve(dirname(file), database), jobs, ignore };
}

function isName(name: unknown): name is string {
  return typeof name === "string" && !name.includes("/");
}

export const config = defineModule("config", () => [
  singleton(ConfigFile, [], locateConfig),
  asyncSingleton(Config, [ConfigFile], readConfig),

  singleton(intoMap(Commands, "config"), [asyncProvider(ShowConfig)], (load) => ({
    summary: "Show the settings and their file, which DUPES_CONFIG may name",
    load,
  })),
  singleton(ShowConfig, [ConfigFile, Config, Terminal], (file, config, terminal) => async () => {
    terminal.tell(`Settings come from ${showPath(file)}, or else from the defaults`);
    const lines = JSON.stringify(config, null, 2).split("\n");
    await terminal.print(lines.map(escapeControls).join("\n"));
    return EXIT.ok;
  }),
]);
