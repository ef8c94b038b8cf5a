// Sends SIGTERM to the real process at seeded moments, and restarts it on the same database file.
// `ROUNDS=100` in the environment runs more rounds. Each round has five SIGTERMs.

import { assert, assertEquals } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import fc from "fast-check";
import { connect } from "node:net";
import { join } from "node:path";
import process from "node:process";
import { setTimeout as sleep } from "node:timers/promises";
import { range } from "../support/graph.ts";
import { tempDir } from "../support/process.ts";
import { seedOr } from "../support/seed.ts";
import { lock, query, startOn } from "../support/server.ts";

const ROUNDS = Number(process.env.ROUNDS ?? 2);
const REQUESTS_PER_CLIENT = 8;

const upTo = (max: number) => fc.noBias(fc.integer({ min: 0, max }));
/** Each number is a time in milliseconds. */
const load = fc.record({
  untilSigterm: upTo(80),
  /** For each client, the pause between the head of a request and its body. */
  pauses: fc.tuple(upTo(5), upTo(15), upTo(30), fc.constant(30)),
});
const round = fc.record({
  inMigration: upTo(20),
  inStart: upTo(20),
  loads: fc.tuple(load, load),
});
type Load = typeof load extends fc.Arbitrary<infer T> ? T : never;

/** What has happened to one database file, as seen from outside the processes. */
interface History {
  readonly file: string;
  /** The texts whose requests got 201. */
  readonly answered: string[];
  /** The texts whose mails were sent, by all the processes so far. */
  readonly mailed: string[];
}

/**
 * Posts notes on one connection until the server closes it. The server's "100 Continue" shows that
 * it has begun a request, so it must also finish that request.
 */
async function postNotes(port: number, texts: string[], pauseMs: number, answered: string[]) {
  const socket = connect(port, "127.0.0.1").setEncoding("utf8").setNoDelay();
  const chunks = socket.on("error", () => {})[Symbol.asyncIterator]();
  async function exchange(text: string, end: RegExp) {
    socket.write(text);
    let received = "";
    while (!end.test(received)) {
      const chunk = await chunks.next().catch(() => undefined);
      if (!chunk || chunk.done) return undefined;
      received += chunk.value;
    }
    return received;
  }
  try {
    for (const text of texts) {
      const body = JSON.stringify({ texts: [text] });
      const headers = ["Host: localhost", "X-User: user", `Content-Length: ${body.length}`];
      const head = ["POST /notes HTTP/1.1", ...headers, "Expect: 100-continue", "\r\n"];
      if (!await exchange(head.join("\r\n"), /100 Continue\r\n\r\n/)) return;
      await sleep(pauseMs);
      const response = await exchange(body, /\}/);
      assert(response?.startsWith("HTTP/1.1 201"), `The request for ${text} got ${response}`);
      answered.push(text);
    }
  } finally {
    socket.destroy();
  }
}

/** Sends SIGTERM, and checks that the process ends in order, with no mail half sent. */
async function terminate(server: ReturnType<typeof startOn>, { mailed }: History) {
  const { code, output } = await server.kill("SIGTERM");
  assert(code === 0 && output.endsWith("Closed the database\n"), `Exit code ${code}:\n${output}`);
  for (const [, job, text] of output.matchAll(/^(\[job \d+\]) Sending "(.*?)"/gm)) {
    assert(output.includes(`${job} Sent\n`), `The job for ${text} is half done:\n${output}`);
    mailed.push(text);
  }
  return output;
}

/** Each answered note is stored, and either its mail was sent once or its job is free to take. */
function assertNothingLost({ file, answered, mailed }: History) {
  const texts = (source: string) => query(file, `SELECT text FROM ${source}`).map((r) => r.text);
  assertEquals(texts("notes").sort(), answered.toSorted(), "The stored notes");
  assertEquals(texts("jobs WHERE reserved_until > 0"), [], "The jobs that are half done");
  assertEquals([...mailed, ...texts("jobs")].sort(), answered.toSorted(), "The mails and the jobs");
}

async function stopInMigration(history: History, ms: number) {
  // The migration waits for this lock, so the signal is certain to arrive before it has ended.
  using _other = lock(history.file);
  await using server = startOn(history.file);
  await server.printed(/Waiting for another writer/);
  await sleep(ms);
  const output = await terminate(server, history);
  assert(!output.includes("Listening"), output);
}

async function stopInStart(history: History, ms: number) {
  await using server = startOn(history.file);
  await server.printed(/Opened the database/);
  await sleep(ms);
  await terminate(server, history);
}

async function stopUnderLoad(history: History, { untilSigterm, pauses }: Load, name: string) {
  await using server = startOn(history.file);
  const port = Number(new URL(await server.listening()).port);
  const clients = pauses.map((pauseMs, client) => {
    const texts = range(REQUESTS_PER_CLIENT).map((n) => `${name}-${client}-${n}`);
    return postNotes(port, texts, pauseMs, history.answered);
  });
  const stopped = server.printed(/Sending/)
    .then(() => sleep(untilSigterm))
    .then(() => terminate(server, history));
  await Promise.all([...clients, stopped]);
  assertNothingLost(history);
}

async function finishJobs(history: History) {
  const last = query(history.file, "SELECT id FROM jobs ORDER BY id").at(-1);
  await using server = startOn(history.file);
  await server.printed(last ? new RegExp(`job ${last.id}\\] Sent`) : /Listening/);
  await terminate(server, history);
  assertNothingLost(history);
  assertEquals(history.mailed.toSorted(), history.answered.toSorted());
}

describe("the server example, stopped in its migration, in its start and under load,", () => {
  const rounds = fc.sample(round, { seed: seedOr(20261225), numRuns: ROUNDS });
  for (const [index, { inMigration, inStart, loads }] of rounds.entries()) {
    it(`stores each answered note, and sends its mail once (round ${index + 1})`, async () => {
      using dir = tempDir();
      const history: History = { file: join(dir.path, "notes.db"), answered: [], mailed: [] };
      await stopInMigration(history, inMigration);
      await stopInStart(history, inStart);
      for (const [n, each] of loads.entries()) await stopUnderLoad(history, each, `load${n}`);
      await finishJobs(history);
    });
  }
});
