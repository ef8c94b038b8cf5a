import { defineModule } from "@sheaf/sheaf";
import { database } from "./database.ts";
import { health } from "./health.ts";
import { http } from "./http.ts";
import { jobs } from "./jobs.ts";
import { limits } from "./limits.ts";
import { httpServer } from "./listen.ts";
import { logging } from "./log.ts";
import { migrations } from "./migrations.ts";
import { notes } from "./notes.ts";
import { requests } from "./requests.ts";
import { shutdown } from "./run.ts";
import { users } from "./users.ts";
import { worker } from "./worker.ts";

const MAX_BODY_BYTES = 64 * 1024;

/** The whole application, with its notes in the database file at `path`. */
export const notesApp = defineModule("notesApp", (path: string, port: number) => [
  logging(),
  shutdown(),
  http(),
  requests(),
  limits(MAX_BODY_BYTES),
  database(path),
  health(),
  notes(),
  users(),
  jobs(),
  migrations(),
  worker(),
  httpServer(port),
]);
