import { assert, assertEquals, assertStringIncludes } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { once } from "node:events";
import { connect } from "node:net";
import { startProgram } from "../support/process.ts";
import { serverLog, startOn, startServer } from "../support/server.ts";

const FAULTY = "tests/examples/programs/faulty_server.ts";
const STUCK = "tests/examples/programs/stuck_server.ts";
const FAILING_START = "tests/examples/programs/failing_start_server.ts";
const LIMIT = 64 * 1024;
const TOO_LARGE = `The body is over ${LIMIT} bytes`;
const CHUNKED = "Transfer-Encoding: chunked";

/** Sends the head of a POST, and leaves its body to the test. */
function beginPost(port: number, ...headers: string[]) {
  const socket = connect(port, "127.0.0.1").setEncoding("utf8");
  const closed = new Promise((resolve) => socket.on("error", () => {}).once("close", resolve));
  // A server that waits for the rest of the body must fail the test, not hang it.
  socket.setTimeout(10_000, () => socket.destroy());
  let received = "";
  socket.on("data", (text) => received += text);
  const head = ["POST /notes HTTP/1.1", "Host: localhost", "X-User: user", ...headers];
  socket.write(`${head.join("\r\n")}\r\n\r\n`);
  return {
    send: (text: string) => socket.write(text),
    /** Waits until what came back matches `pattern`, by default a whole JSON response. */
    async response(pattern = /\}/) {
      while (!pattern.test(received)) {
        assert(!socket.destroyed, `It closed without ${pattern}:\n${received}`);
        await Promise.race([once(socket, "data"), closed]);
      }
      return received;
    },
    [Symbol.dispose]: () => void socket.destroy(),
  };
}

const chunk = (text: string) => `${text.length.toString(16)}\r\n${text}\r\n`;
/** A valid body of `size` bytes. */
const bodyOf = (text: string, size: number) => JSON.stringify({ texts: [text] }).padEnd(size);

describe("the server example's body limit", () => {
  it("refuses by Content-Length, before any of the body is sent", async () => {
    await using server = await startServer();
    using post = beginPost(server.port, `Content-Length: ${LIMIT + 1}`);
    const response = await post.response();
    assertStringIncludes(response, "HTTP/1.1 413");
    assertStringIncludes(response, TOO_LARGE);
    assertEquals((await server.kill("SIGTERM")).code, 0);
  });

  it("refuses chunks once they pass it, before the last is sent", async () => {
    await using server = await startServer();
    using post = beginPost(server.port, CHUNKED);
    post.send(chunk(bodyOf("large", LIMIT)));
    post.send(chunk(" "));
    const response = await post.response();
    assertStringIncludes(response, "HTTP/1.1 413");
    assertStringIncludes(response, TOO_LARGE);
    assertEquals((await server.kill("SIGTERM")).code, 0);
    assertEquals(server.stored(), []);
  });

  it("accepts a body of just that size either way, after refusing a whole large one", async () => {
    await using server = await startServer();
    const refused = await server.call("/notes", "user", bodyOf("large", LIMIT + 1));
    assertEquals(refused, { status: 413, error: TOO_LARGE });
    assertEquals((await server.call("/notes", "user", bodyOf("whole", LIMIT))).status, 201);
    using post = beginPost(server.port, CHUNKED);
    post.send(chunk(bodyOf("chunked", LIMIT)) + chunk(""));
    assertStringIncludes(await post.response(), "HTTP/1.1 201");
    assertEquals(server.stored(), ["user: chunked", "user: whole"]);
  });
});

describe("the server example's log", () => {
  it("names the request of each refusal, though they overlap, and is silent on success", async () => {
    await using server = await startServer();
    const body = '{"texts":["twice","twice"]}';
    using slow = beginPost(server.port, `Content-Length: ${body.length}`, "Expect: 100-continue");
    await slow.response(/100 Continue/);
    await server.call("/notes", "reader");
    await server.call("/notes", undefined, "{}");
    await server.call("/notes", "writer", bodyOf("large", LIMIT + 1));
    slow.send(body);
    await slow.response();

    const { output } = await server.kill("SIGTERM");
    assertEquals(serverLog(output), [
      "[#3 POST /notes by guest] Refused with 401: Guests cannot write",
      `[#4 POST /notes by writer] Refused with 413: ${TOO_LARGE}`,
      '[#1 POST /notes by user] Refused with 409: "twice" is already a note',
      "Finishing requests",
      "Closed the server",
      "Closed the database",
    ]);
  });

  it("names the request on every line of a failure, which the client is not shown", async () => {
    await using server = await startServer(FAULTY);
    assertEquals(await server.call("/broken", "user"), { status: 500, error: "The server failed" });
    const { output } = await server.kill("SIGTERM");
    const lines = serverLog(output);
    const [first, ...stack] = lines.slice(0, lines.indexOf("Finishing requests"));
    assertEquals(first, "[#1 GET /broken by user] Failed: Error: Boom");
    assert(stack.length > 0);
    for (const line of stack) assertStringIncludes(line, "[#1 GET /broken by user] ");
  });
});

describe("the server example's exit", () => {
  it("stores a write in flight, names a stuck disposer, closes the database and fails", async () => {
    await using server = await startServer(STUCK);
    await server.call("/notes", "user", '{"texts":["early"]}');
    const body = '{"texts":["late"]}';
    using post = beginPost(server.port, `Content-Length: ${body.length}`, "Expect: 100-continue");
    await post.response(/100 Continue/);

    server.kill("SIGTERM");
    await server.printed(/Finishing requests/);
    post.send(body);
    assertStringIncludes(await post.response(), "HTTP/1.1 201");

    const { code, output } = await server.ended;
    assertEquals(serverLog(output).slice(0, 5), [
      "Finishing requests",
      "Closed the server",
      "Stopping the poller",
      "Closed the database",
      "AggregateError: Cannot dispose resolver: Poller (faults) did not stop within 1000 ms",
    ]);
    assertEquals(code, 1);
    assertEquals(server.stored(), ["user: early", "user: late"]);
  });

  it("names the server if a request never ends, closes the database and fails", async () => {
    await using server = await startServer(STUCK);
    using post = beginPost(server.port, "Content-Length: 20", "Expect: 100-continue");
    await post.response(/100 Continue/);
    const { code, output } = await server.kill("SIGTERM");
    assertStringIncludes(output, "Listener (httpServer) did not drain within 1000 ms");
    assertStringIncludes(output, "Closed the database");
    assertEquals(code, 1);
  });

  it("keeps draining if a signal arrives twice, as it may through a task runner", async () => {
    for (const signal of ["SIGTERM", "SIGINT"] as const) {
      await using server = await startServer();
      const body = '{"texts":["late"]}';
      using post = beginPost(server.port, `Content-Length: ${body.length}`, "Expect: 100-continue");
      await post.response(/100 Continue/);
      server.kill(signal);
      await server.printed(/Finishing requests/);
      server.kill(signal);
      post.send(body);
      assertStringIncludes(await post.response(), "HTTP/1.1 201");
      assertEquals((await server.ended).code, 0);
    }
  });

  it("reports a step that fails after SIGTERM, and fails", async () => {
    await using server = startOn(":memory:", FAILING_START);
    await server.printed(/Connecting/);
    const { code, output } = await server.kill("SIGTERM");
    assertStringIncludes(output, "Cannot connect");
    assertStringIncludes(output, "Closed the database");
    assertEquals(code, 1);
  });

  it("waits for a handler whose client has hung up", async () => {
    await using server = await startServer(FAULTY);
    const socket = connect(server.port, "127.0.0.1");
    socket.write("GET /slow HTTP/1.1\r\nHost: localhost\r\n\r\n");
    await server.printed(/Working/);
    socket.destroy();
    await server.call("/health");

    const { output } = await server.kill("SIGTERM");
    assertEquals(serverLog(output).slice(2, 4), ["Finished working", "Closed the server"]);
  });

  it("closes the database and fails if its port is taken", async () => {
    await using server = await startServer();
    const { code, output } = await startProgram("examples/server/main.ts", `${server.port}`).ended;
    assertStringIncludes(output, "EADDRINUSE");
    assertStringIncludes(output, "Closed the database");
    assertEquals(code, 1);
  });
});
