import { defineModule, token, value } from "@sheaf/sheaf";
import { createHash } from "node:crypto";
import { type BigIntStats, constants } from "node:fs";
import { type FileHandle, lstat, open, readdir, realpath, stat } from "node:fs/promises";
import { join } from "node:path";
import { cannot, type Failure, hasCode } from "./terminal.ts";

/** A file at one moment. The stamp changes whenever the content may have changed. */
export interface Version {
  readonly path: string;
  readonly stamp: string;
}

export interface Entry extends Version {
  readonly size: number;
}

export type Reading =
  | { readonly kind: "hashed"; readonly file: Entry; readonly hash: string }
  | { readonly kind: "unreadable"; readonly problem: Failure }
  | { readonly kind: "changing" }
  | { readonly kind: "gone" };

export type HashFile = (path: string, signal: AbortSignal) => Promise<Reading>;

export const HashFile = token("HashFile").of<HashFile>();

export const files = defineModule("files", () => [value(HashFile, hashFile)]);

const CHUNK_BYTES = 256 * 1024;
/**
 * The file may have been replaced by a link or a FIFO since it was listed. These flags do not
 * follow a link, and do not wait for a writer to open a FIFO.
 */
const OPEN_FLAGS = constants.O_RDONLY | constants.O_NOFOLLOW | constants.O_NONBLOCK;

/**
 * The second of the file's ctime. Unlike the mtime, a program cannot set the ctime to an earlier
 * time. Deno reports only whole seconds.
 */
function secondOfChange(stats: BigIntStats): number {
  return Number(stats.ctimeMs / 1000n);
}

function stampOf(stats: BigIntStats): string {
  return [stats.ino, stats.size, stats.mtimeMs, secondOfChange(stats)].join(":");
}

/**
 * Whether the file changed within the current second. Another write in that second might not change
 * the stamp, so a stored hash could stay wrong. The extra 50 ms allow for a file system's clock,
 * which lags.
 */
function isFresh(stats: BigIntStats): boolean {
  const age = Date.now() - secondOfChange(stats) * 1000;
  return age >= 0 && age < 1050;
}

function toEntry(path: string, stats: BigIntStats): Entry {
  return { path, stamp: stampOf(stats), size: Number(stats.size) };
}

function isGone(error: unknown): boolean {
  return hasCode(error, "ENOENT", "ENOTDIR");
}

export async function isStale({ path, stamp }: Version): Promise<boolean> {
  try {
    return stampOf(await lstat(path, { bigint: true })) !== stamp;
  } catch (error) {
    return isGone(error);
  }
}

async function hashFile(path: string, signal: AbortSignal): Promise<Reading> {
  let handle: FileHandle | undefined;
  try {
    handle = await open(path, OPEN_FLAGS);
    const before = await handle.stat({ bigint: true });
    if (!before.isFile()) return { kind: "gone" };
    if (isFresh(before)) return { kind: "changing" };

    const file = toEntry(path, before);
    const hash = await digest(handle, file.size, signal);
    return await isStale(file) ? { kind: "changing" } : { kind: "hashed", file, hash };
  } catch (error) {
    signal.throwIfAborted();
    if (isGone(error)) return { kind: "gone" };
    return { kind: "unreadable", problem: cannot("read", path, error) };
  } finally {
    await handle?.close();
  }
}

async function digest(handle: FileHandle, size: number, signal: AbortSignal): Promise<string> {
  const hash = createHash("sha256");
  const chunk = new Uint8Array(Math.min(size, CHUNK_BYTES));
  // Read at most `size` bytes, because a file that keeps growing has no end.
  for (let left = size; left > 0;) {
    signal.throwIfAborted();
    const { bytesRead } = await handle.read(chunk, 0, chunk.length, null);
    if (bytesRead === 0) break;
    hash.update(chunk.subarray(0, bytesRead));
    left -= bytesRead;
  }
  return hash.digest("hex");
}

/** Returns the real path of a folder that the user has named. */
export async function resolveFolder(path: string): Promise<string> {
  try {
    if (!(await stat(path)).isDirectory()) throw new Error("not a directory");
    return await realpath(path);
  } catch (error) {
    throw cannot("search", path, error);
  }
}

export interface Listing {
  readonly entries: Entry[];
  readonly problems: Failure[];
}

/**
 * Lists the regular files below `folders`, and follows no symbolic link. A file with several names
 * is listed once, under the first name found.
 */
export async function listFiles(
  folders: string[],
  isIgnored: (name: string, path: string) => boolean,
  signal: AbortSignal,
): Promise<Listing> {
  const listing: Listing = { entries: [], problems: [] };
  const seen = new Set<string>();

  async function visit(path: string): Promise<void> {
    try {
      const stats = await lstat(path, { bigint: true });
      // A hard link, or two folders that overlap, can lead to the same file twice.
      const identity = `${stats.dev}:${stats.ino}`;
      if (seen.has(identity)) return;
      seen.add(identity);
      if (stats.isFile()) listing.entries.push(toEntry(path, stats));
      if (stats.isDirectory()) await visitChildren(path);
    } catch (error) {
      signal.throwIfAborted();
      if (!isGone(error)) listing.problems.push(cannot("read", path, error));
    }
  }

  async function visitChildren(folder: string): Promise<void> {
    const names = (await readdir(folder)).sort();
    for (const [index, name] of names.entries()) {
      signal.throwIfAborted();
      const path = join(folder, name);
      if (isIgnored(name, path)) continue;
      // Deno cannot open a file whose name is not UTF-8. The decoded name either does not exist, or
      // is the name of another file.
      const isGarbled = name.includes("\ufffd") &&
        (name === names[index - 1] || await lstat(path).then(() => false, isGone));
      if (isGarbled) listing.problems.push(cannot("read", path, "its name is not UTF-8"));
      else await visit(path);
    }
  }

  for (const folder of folders) await visit(folder);
  return listing;
}
