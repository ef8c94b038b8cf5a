import { assert, assertEquals, assertStringIncludes } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { once } from "node:events";
import { connect } from "node:net";
import { join } from "node:path";
import { tempDir } from "../support/process.ts";
import { lock, startOn, startServer } from "../support/server.ts";

const COUNTING = "tests/examples/programs/counting_server.ts";
const FAULTY = "tests/examples/programs/faulty_server.ts";
const CLOSE = /^connection: close/im;
const WAITING = /Waiting for another writer/;

const get = (path: string) => `GET ${path} HTTP/1.1\r\nHost: localhost\r\n\r\n`;
const bodyOf = (...texts: string[]) => JSON.stringify({ texts });

/** A connection that is kept alive for as long as the server allows. */
function openClient(port: number) {
  const socket = connect(port, "127.0.0.1").setEncoding("utf8");
  const closed = new Promise((resolve) => socket.on("error", () => {}).once("close", resolve));
  let received = "";
  socket.on("data", (text) => received += text);
  /** Sends `text`, and waits until what comes back matches `pattern`. */
  async function exchange(text: string, pattern: RegExp) {
    received = "";
    socket.write(text);
    while (!pattern.test(received)) {
      assert(!socket.destroyed, `It closed without ${pattern}:\n${received}`);
      await Promise.race([once(socket, "data"), closed]);
    }
    return received;
  }
  return {
    send: (text: string) => socket.write(text),
    exchange,
    /** Gets a POST under way, and returns the function that sends its body. */
    async beginPost(body: string) {
      const headers = ["Host: localhost", "X-User: user", `Content-Length: ${body.length}`];
      const head = ["POST /notes HTTP/1.1", ...headers, "Expect: 100-continue", "\r\n"];
      await exchange(head.join("\r\n"), /100 Continue/);
      return () => exchange(body, /\}/);
    },
    [Symbol.dispose]: () => void socket.destroy(),
  };
}

async function call(url: string, body?: string | Uint8Array<ArrayBuffer>) {
  const headers = { "X-User": "user" };
  const response = await fetch(url, { method: body ? "POST" : "GET", headers, body });
  return { status: response.status, ...await response.json() };
}

describe("the server example's clients that keep alive", () => {
  it("are told to close only after SIGTERM, and have their requests finished", async () => {
    await using server = await startServer();
    using first = openClient(server.port);
    using second = openClient(server.port);
    const finishEarly = await first.beginPost(bodyOf("early"));
    assert(!CLOSE.test(await finishEarly()));
    const finishStored = await first.beginPost(bodyOf("late"));
    const finishRefused = await second.beginPost(bodyOf("early"));

    server.kill("SIGTERM");
    await server.printed(/Finishing requests/);
    for (const [finish, status] of [[finishStored, 201], [finishRefused, 409]] as const) {
      const response = await finish();
      assertStringIncludes(response, `HTTP/1.1 ${status}`);
      assert(CLOSE.test(response), response);
    }
    assertEquals((await server.ended).code, 0);
    assertEquals(server.stored(), ["user: early", "user: late"]);
  });

  it("are answered every request that they had pipelined, and told to close by the last", async () => {
    await using server = await startServer(FAULTY);
    using client = openClient(server.port);
    const responses = client.exchange(get("/slow") + get("/slow"), /204[^]*204[^]*\r\n\r\n/);
    await server.printed(/Working\nWorking/);
    server.kill("SIGTERM");
    const closes = (await responses).trim().split("\r\n\r\n").map((head) => CLOSE.test(head));
    assertEquals(closes, [false, true]);
  });

  it("are told to close by a request whose head was not yet whole", async () => {
    await using server = await startServer();
    using late = openClient(server.port);
    late.send("GET /health HTTP/1.1\r\n");
    using slow = openClient(server.port);
    const finish = await slow.beginPost(bodyOf("slow"));
    server.kill("SIGTERM");
    await server.printed(/Finishing requests/);
    assert(CLOSE.test(await late.exchange("Host: localhost\r\n\r\n", /\}/)));
    assertStringIncludes(await finish(), "HTTP/1.1 201");
  });
});

describe("the server example beside another writer", () => {
  it("lets a write wait for it, and answers reads meanwhile", async () => {
    using dir = tempDir();
    const file = join(dir.path, "notes.db");
    await using server = startOn(file);
    const notes = `${await server.listening()}/notes`;
    using other = lock(file);
    other.exec("INSERT INTO notes VALUES ('user', 'theirs')");

    const post = call(notes, bodyOf("ours"));
    assertEquals(await Promise.race([post, server.printed(WAITING).then(() => "waits")]), "waits");
    assertEquals(await call(notes), { status: 200, user: "user", texts: [] });
    other.exec("COMMIT");
    assertEquals((await post).status, 201);
    assertEquals((await call(notes)).texts, ["theirs", "ours"]);
  });

  it("lets a route that reads before it writes see what that writer stored", async () => {
    using dir = tempDir();
    const file = join(dir.path, "notes.db");
    await using server = startOn(file, COUNTING);
    const url = await server.listening();
    using other = lock(file);
    other.exec("INSERT INTO notes VALUES ('user', 'theirs')");

    const post = call(`${url}/count`, "{}");
    await Promise.race([post, server.printed(WAITING)]);
    other.exec("COMMIT");
    assertEquals(await post, { status: 201, count: 1 });
  });

  it("fails the writes that wait too long, and takes the next", async () => {
    using dir = tempDir();
    const file = join(dir.path, "notes.db");
    await using server = startOn(file);
    const notes = `${await server.listening()}/notes`;
    using other = lock(file);

    const failed = await Promise.all([call(notes, bodyOf("a")), call(notes, bodyOf("b"))]);
    assertEquals(failed.map(({ status }) => status), [500, 500]);
    await server.printed(/database is locked/);
    other.exec("COMMIT");
    assertEquals((await call(notes, bodyOf("c"))).status, 201);
    assertEquals((await call(notes)).texts, ["c"]);
  });

  it("waits for it to create its tables", async () => {
    using dir = tempDir();
    const file = join(dir.path, "notes.db");
    using other = lock(file);
    await using server = startOn(file);
    await server.printed(WAITING);
    other.exec("COMMIT");
    assertEquals((await call(`${await server.listening()}/notes`, bodyOf("a"))).status, 201);
  });
});

describe("the server example's texts", () => {
  it("are all refused if one has a NUL or half a surrogate pair", async () => {
    await using server = await startServer();
    for (const text of ["a\0b", "a\ud83db", "\ude00"]) {
      assertEquals(await server.call("/notes", "user", bodyOf("fine", text)), {
        status: 400,
        error: `${JSON.stringify(text)} has a NUL or a lone surrogate`,
      });
    }
    assertEquals(server.stored(), []);
  });

  it("are refused if they are not UTF-8", async () => {
    await using server = await startServer();
    const latin1 = Uint8Array.from(bodyOf("café"), (letter) => letter.charCodeAt(0));
    assertEquals((await call(`http://127.0.0.1:${server.port}/notes`, latin1)).status, 400);
    assertEquals(server.stored(), []);
  });

  it("are refused from a user with a NUL in the name", async () => {
    await using server = await startServer();
    using client = openClient(server.port);
    const body = bodyOf("a");
    const headers = ["Host: localhost", "X-User: a\0b", `Content-Length: ${body.length}`];
    const request = ["POST /notes HTTP/1.1", ...headers, "", body].join("\r\n");
    assertStringIncludes(await client.exchange(request, /\r\n/), "HTTP/1.1 400");
    assertEquals(server.stored(), []);
  });

  it("are otherwise read back whole", async () => {
    await using server = await startServer();
    const texts = ["", "007", "é😀", "\ufeffa", "\uffff", "\x01\r\n", "\\u0000"];
    assertEquals((await server.call("/notes", "user", bodyOf(...texts))).status, 201);
    assertEquals((await server.call("/notes", "user")).texts, texts);
  });
});
