import { join } from "node:path";
import { DatabaseSync } from "node:sqlite";
import { startProgram, tempDir } from "./process.ts";

/** Starts the server example, or a program built on it, with a free port and a new database. */
export async function startServer(program = "examples/server/main.ts") {
  const dir = tempDir();
  const file = join(dir.path, "notes.db");
  const server = startProgram(program, "0", file);
  const [url, port] = await server.printed(/http:\S+:(\d+)\b(?=\n)/);
  return {
    ...server,
    port: Number(port),
    async call(path: string, user?: string, body?: string) {
      const headers = new Headers(user ? { "X-User": user } : {});
      const response = await fetch(url + path, { method: body ? "POST" : "GET", headers, body });
      return { status: response.status, ...await response.json() };
    },
    stored() {
      const sql = new DatabaseSync(file);
      const rows = sql.prepare("SELECT user, text FROM notes").all();
      sql.close();
      return rows.map(({ user, text }) => `${user}: ${text}`).sort();
    },
    async [Symbol.asyncDispose]() {
      await server.kill("SIGKILL");
      dir[Symbol.dispose]();
    },
  };
}
