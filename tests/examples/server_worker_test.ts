import { assert, assertEquals, assertStringIncludes } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { join } from "node:path";
import { range } from "../support/graph.ts";
import { tempDir } from "../support/process.ts";
import { lock, query, serverLog, startOn, startServer } from "../support/server.ts";

const BOUNCING = "tests/examples/programs/bouncing_server.ts";
const SLOW_START = "tests/examples/programs/slow_start_server.ts";

const bodyOf = (...texts: string[]) => JSON.stringify({ texts });
const jobLines = (output: string) => output.split("\n").filter((line) => line.startsWith("[job "));
const waitingTexts = (file: string) => query(file, "SELECT text FROM jobs").map(({ text }) => text);

describe("the server example's worker", () => {
  it("sends a mail for each stored note, in order, and none for a rejected request", async () => {
    await using server = await startServer();
    assertEquals((await server.call("/notes", "miller", bodyOf("twice", "twice"))).status, 409);
    await server.call("/notes", "miller", bodyOf("rye", "two\nlines"));
    await server.printed(/job 2\] Sent/);
    assertEquals(jobLines((await server.kill("SIGTERM")).output), [
      '[job 1] Sending "rye" to "miller"',
      "[job 1] Sent",
      '[job 2] Sending "two\\nlines" to "miller"',
      "[job 2] Sent",
    ]);
    assertEquals(waitingTexts(server.file), []);
  });

  it("continues after a failed job, and retries the job when its reservation expires", async () => {
    await using server = await startServer(BOUNCING);
    await server.call("/notes", "miller", bodyOf("bounce", "rye"));
    await server.printed(/\[job 1\] Failed: Error: No such mailbox[^]*Delivered rye/);
    query(server.file, "UPDATE jobs SET reserved_until = reserved_until - 60000 WHERE id = 1");
    await server.printed(/Delivered rye[^]*\[job 1\] Failed/);
    assertEquals((await server.kill("SIGTERM")).code, 0);
    assertEquals(waitingTexts(server.file), ["bounce"]);
  });

  it("shares the jobs with a second process on the same file, and no job runs twice", async () => {
    await using first = await startServer();
    await using second = startOn(first.file);
    await second.listening();
    const texts = range(30).map(String);
    await first.call("/notes", "miller", bodyOf(...texts));
    await Promise.any([first, second].map((each) => each.printed(/job 30\] Sent/)));
    const ends = await Promise.all([first.kill("SIGTERM"), second.kill("SIGTERM")]);
    assertEquals(ends.map(({ code }) => code), [0, 0]);
    const sent = ends.flatMap(({ output }) => output.match(/(?<=Sending ")\d+/g) ?? []);
    assertEquals(sent.sort(), texts.sort());
  });

  it("stops at SIGTERM while another writer keeps it from taking a job", async () => {
    await using first = await startServer();
    await first.kill("SIGTERM");
    query(first.file, "INSERT INTO jobs (user, text) VALUES ('miller', 'rye')");
    using _other = lock(first.file);
    await using server = startOn(first.file);
    await server.printed(/Waiting for another writer/);
    await server.listening();
    const { code, output } = await server.kill("SIGTERM");
    assertEquals([code, jobLines(output), waitingTexts(first.file)], [0, [], ["rye"]]);
  });
});

describe("a crash of the server example's worker", () => {
  it("drains the server, closes the database, and exits with 1", async () => {
    await using server = await startServer();
    query(server.file, "DROP TABLE jobs");
    const { code, output } = await server.ended;
    const lines = serverLog(output);
    assertStringIncludes(lines.join("\n").split("Finishing requests")[0], "no such table: jobs");
    assertEquals(lines.filter((line) => /^(Finishing|Closed)/.test(line)), [
      "Finishing requests",
      "Closed the server",
      "Closed the database",
    ]);
    assertEquals(code, 1);
  });

  it("interrupts a later stage, closes the database, and exits with 1 without listening", async () => {
    using dir = tempDir();
    const file = join(dir.path, "notes.db");
    await using server = startOn(file, SLOW_START);
    await server.printed(/Warming up/);
    query(file, "DROP TABLE jobs");
    const { code, output } = await server.ended;
    assert(/no such table: jobs[^]*Stopped warming up\nClosed the database/.test(output), output);
    assert(!output.includes("Listening"), output);
    assertEquals(code, 1);
  });
});
