// The queue of jobs. It is a table, so a job that is still waiting at shutdown is not lost.

import { defineModule, intoMap, singleton, token, value } from "@sheaf/sheaf";
import type { DatabaseSync } from "node:sqlite";
import { Db, type UnitOfWork } from "./database.ts";
import { Migrations } from "./migrations.ts";

/** A mail to send to `user`, about a new note. */
export interface Job {
  readonly id: number;
  readonly user: string;
  readonly text: string;
}

export interface Queue {
  /** Reserves the oldest free job. Returns nothing if no job is free, or `stopSignal` aborts. */
  take(stopSignal: AbortSignal): Promise<Job | undefined>;
  /** Removes a job that is done. */
  remove(job: Job): Promise<void>;
}

export const Job = token("Job").of<Job>();
export const Queue = token("Queue").of<Queue>();

/**
 * No other worker takes a job while the job is reserved. If the job fails, or its process is
 * killed, the reservation expires and the job runs again.
 */
const RESERVATION_MS = 60_000;

/** Adds a job in a request's transaction, so the job exists only if the request commits. */
export function addJob({ sql }: UnitOfWork, user: string, text: string): void {
  sql.prepare("INSERT INTO jobs (user, text) VALUES (?, ?)").run(user, text);
}

function reserveOldest(sql: DatabaseSync): Job | undefined {
  const now = Date.now();
  const oldest = "SELECT id, user, text FROM jobs WHERE reserved_until <= ? ORDER BY id LIMIT 1";
  const job = sql.prepare(oldest).get(now) as Job | undefined;
  if (!job) return undefined;
  sql.prepare("UPDATE jobs SET reserved_until = ? WHERE id = ?").run(now + RESERVATION_MS, job.id);
  return job;
}

export const jobs = defineModule("jobs", () => [
  value(
    intoMap(Migrations, "create jobs"),
    `CREATE TABLE jobs (
      id INTEGER PRIMARY KEY AUTOINCREMENT,
      user TEXT NOT NULL,
      text TEXT NOT NULL,
      reserved_until INTEGER NOT NULL DEFAULT 0
    )`,
  ),
  singleton(Queue, [Db], (db) => ({
    take: (stopSignal) => db.transact((sql) => stopSignal.aborted ? undefined : reserveOldest(sql)),
    async remove({ id }) {
      await db.transact((sql) => sql.prepare("DELETE FROM jobs WHERE id = ?").run(id));
    },
  })),
]);
