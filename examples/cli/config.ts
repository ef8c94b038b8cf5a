import { asyncProvider, asyncSingleton, defineModule } from "@sheaf/sheaf";
import { intoMap, singleton, token } from "@sheaf/sheaf";
import { readFile } from "node:fs/promises";
import { homedir } from "node:os";
import { dirname, join } from "node:path";
import { env } from "node:process";
import { checkPattern, parseJson, toPath } from "./notation.ts";
import { Commands, EXIT, type Perform } from "./run.ts";
import { cannot, escapeControls, hasCode, quote, showPath, Terminal } from "./terminal.ts";

/** The contents of the settings file, which is a JSON object. Each key is optional in the file. */
export interface Config {
  /**
   * The file that stores the hashes. `~/` means the home folder. A relative path starts at the
   * folder of the settings file.
   */
  readonly database: string;
  /** How many files are read at a time. */
  readonly jobs: number;
  /** The names of the files and folders to skip. `*` and `?` are wildcards. */
  readonly ignore: readonly string[];
}

export const Config = token("Config").of<Config>();
const ConfigFile = token("ConfigFile").of<string>();
const ShowConfig = token("ShowConfig").of<Perform>();

const MAX_JOBS = 64;

function pathIn(variable: string): string | undefined {
  const text = env[variable];
  return text ? toPath(variable, text) : undefined;
}

function locateConfig(): string {
  return pathIn("DUPES_CONFIG") ??
    join(pathIn("XDG_CONFIG_HOME") ?? join(homedir(), ".config"), "dupes", "config.json");
}

function locateDatabase(): string {
  return join(pathIn("XDG_CACHE_HOME") ?? join(homedir(), ".cache"), "dupes", "hashes.db");
}

async function readConfig(file: string): Promise<Config> {
  try {
    return toConfig(parseJson(await readFile(file)), file);
  } catch (error) {
    // The default settings file is optional. A file that DUPES_CONFIG names must exist.
    if (hasCode(error, "ENOENT") && !env.DUPES_CONFIG) return toConfig({}, file);
    throw cannot("read the settings in", file, error);
  }
}

function toConfig(json: unknown, file: string): Config {
  if (typeof json !== "object" || json === null || Array.isArray(json)) {
    throw new Error("they must be a JSON object");
  }
  const { database, jobs = 4, ignore = [".git"], ...rest } = json as Record<string, unknown>;

  const [unknownKey] = Object.keys(rest);
  if (unknownKey !== undefined) {
    throw new Error(`${quote(unknownKey)} is not one of "database", "jobs" and "ignore"`);
  }
  if (database !== undefined && !isFilePath(database)) {
    throw new Error('"database" must be the path of a file');
  }
  if (typeof jobs === "string") throw new Error('"jobs" must be a number, with no quotes');
  if (typeof jobs !== "number" || !Number.isInteger(jobs) || jobs < 1 || jobs > MAX_JOBS) {
    throw new Error(`"jobs" must be a whole number from 1 to ${MAX_JOBS}`);
  }
  if (!Array.isArray(ignore) || !ignore.every(isName)) {
    throw new Error('"ignore" must be a list of names, with no slashes');
  }
  ignore.forEach(checkPattern);
  const path = database ? toPath('"database"', database, dirname(file)) : locateDatabase();
  return { database: path, jobs, ignore };
}

function isFilePath(path: unknown): path is string {
  return typeof path === "string" && path !== "" && !path.endsWith("/");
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
