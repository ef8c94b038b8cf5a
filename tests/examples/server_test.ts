import { assertEquals, assertStringIncludes } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { once } from "node:events";
import { connect } from "node:net";
import { range } from "../support/graph.ts";
import { serverLog, startServer } from "../support/server.ts";

describe("the server example", () => {
  it("keeps 2,000 requests apart, 50 at a time, and stores just what succeeded", async () => {
    await using server = await startServer();
    const expected: string[] = [];
    const numbers = range(2000).values();
    await Promise.all(
      range(50).map(async () => {
        for (const n of numbers) {
          const user = `user${n % 37}`;
          if (n % 5 === 0) {
            const { status, user: seen, texts } = await server.call("/notes", user);
            const foreign = texts.filter((text: string) => !text.startsWith(`${user} `));
            assertEquals([status, seen, foreign], [200, user, []]);
            continue;
          }
          // Every third write repeats its first text, and so fails after two inserts.
          const texts = [`${user} ${n}a`, `${user} ${n}b`];
          const body = JSON.stringify({ texts: n % 3 ? texts : [...texts, texts[0]] });
          assertEquals(
            await server.call("/notes", user, body),
            n % 3
              ? { status: 201, user, texts }
              : { status: 409, error: `"${texts[0]}" is already a note` },
          );
          if (n % 3) expected.push(...texts.map((text) => `${user}: ${text}`));
        }
      }),
    );
    assertEquals((await server.kill("SIGTERM")).code, 0);
    assertEquals(server.stored(), expected.sort());
  });

  it("names what is wrong with a body, runs middleware in order, and reports health", async () => {
    await using server = await startServer();
    const malformed = [["{", "is not JSON"], ["null", '"texts"'], ['{"texts":[1]}', "strings"]];
    for (const [body, cause] of malformed) {
      const { status, error } = await server.call("/notes", "user", body);
      assertEquals(status, 400);
      assertStringIncludes(error, cause);
    }
    assertEquals((await server.call("/notes", undefined, '{"texts":[]}')).status, 401);
    assertEquals(await server.call("/health"), { status: 200, database: true });
  });

  it("finishes a request after SIGTERM, and only then closes the database", async () => {
    await using server = await startServer();
    const body = '{"texts":["late"]}';
    // Neither a connection that sends nothing nor one that is kept alive may hold up the end.
    const silent = connect(server.port, "127.0.0.1").on("error", () => {});
    await once(silent, "connect");
    const socket = connect(server.port, "127.0.0.1").setEncoding("utf8");
    const headers = ["Host: localhost", "X-User: user", `Content-Length: ${body.length}`];
    socket.write(["POST /notes HTTP/1.1", ...headers, "Expect: 100-continue", "\r\n"].join("\r\n"));
    assertStringIncludes((await once(socket, "data"))[0], "100 Continue");

    server.kill("SIGTERM");
    await server.printed(/Finishing requests/);
    socket.write(body);
    assertStringIncludes((await once(socket, "data"))[0], "201 Created");

    const { code, output } = await server.ended;
    for (const each of [silent, socket]) each.destroy();
    assertEquals([code, ...serverLog(output).slice(1)], [
      0,
      "Closed the server",
      "Closed the database",
    ]);
    assertEquals(server.stored(), ["user: late"]);
  });
});
