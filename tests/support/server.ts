import { join } from "node:path";
import { DatabaseSync } from "node:sqlite";
import { startProgram, tempDir } from "./process.ts";

const MAIN = "examples/server/main.ts";

/** Runs one statement on a database file, as another process would, and returns its rows. */
export function query(file: string, statement: string) {
  const sql = new DatabaseSync(file);
  try {
    sql.exec("PRAGMA busy_timeout = 10000");
    return sql.prepare(statement).all().map((row) => ({ ...row }));
  } finally {
    sql.close();
  }
}

/** Takes the write lock of a database file, as another process would. */
export function lock(file: string) {
  const sql = new DatabaseSync(file);
  sql.exec("PRAGMA busy_timeout = 10000; PRAGMA journal_mode = WAL; BEGIN IMMEDIATE");
  return Object.assign(sql, { [Symbol.dispose]: () => sql.close() });
}

/** The lines that were printed after the server began to listen, without the lines of jobs. */
export function serverLog(output: string) {
  const lines = output.trimEnd().split("\n").filter((line) => !line.startsWith("[job "));
  return lines.slice(lines.findIndex((line) => line.startsWith("Listening")) + 1);
}

/** Starts the server example, or a program built on it, with a free port and the given file. */
export function startOn(file: string, program = MAIN) {
  const server = startProgram(program, "0", file);
  return {
    ...server,
    /** Waits until the server listens, and returns its address. */
    listening: async () => (await server.printed(/http:\S+(?=\n)/))[0],
    [Symbol.asyncDispose]: async () => void await server.kill("SIGKILL"),
  };
}

/** Starts the server example, or a program built on it, with a free port and a new database. */
export async function startServer(program = MAIN) {
  const dir = tempDir();
  const file = join(dir.path, "notes.db");
  const server = startOn(file, program);
  const url = await server.listening();
  return {
    ...server,
    file,
    port: Number(new URL(url).port),
    async call(path: string, user?: string, body?: string) {
      const headers = new Headers(user ? { "X-User": user } : {});
      const response = await fetch(url + path, { method: body ? "POST" : "GET", headers, body });
      return { status: response.status, ...await response.json() };
    },
    stored() {
      const rows = query(file, "SELECT user, text FROM notes");
      return rows.map(({ user, text }) => `${user}: ${text}`).sort();
    },
    async [Symbol.asyncDispose]() {
      await server.kill("SIGKILL");
      dir[Symbol.dispose]();
    },
  };
}
