import { type Bindings, defineModule, intoSet, value, without } from "@sheaf/sheaf";
import { assert, assertEquals, assertThrows } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { A, All, fail, fresh, resolve } from "../support/graph.ts";

type Module = (...args: unknown[]) => Bindings;

describe("modules that list each other", () => {
  it("are an error that shows the ring, whether their arguments are equal or ever new", () => {
    for (const argument of [() => 1, fresh]) {
      const users: Module = defineModule("users", () => [orders(argument())]);
      const orders: Module = defineModule("orders", () => [users(argument())]);
      const shop = defineModule("shop", () => [users(argument())]);
      const { message } = assertThrows(shop, TypeError, "lists itself");
      assert(/\n {2}(\w+) -> (?!\1)(users|orders) -> \1$/.test(message), message);
    }
  });

  it("may recurse with other arguments, and be called again after a failure", () => {
    let tries = 0;
    const flaky = defineModule("flaky", () => [tries++ ? value(A, 1) : fail()]);
    const levels: (n: number) => Bindings = defineModule("levels", (n: number) => {
      if (n === 0) assertThrows(flaky, Error, "Boom");
      return [value(intoSet(All), n), n ? levels(n - 1) : flaky()];
    });
    const app = resolve(levels(500));
    assertEquals([app.get(All).size, app.get(A)], [501, 1]);
  });
});

describe("without", () => {
  const auth = defineModule("auth", (realm: string) => [value(intoSet(All), realm)]);
  const all = defineModule("all", () => [auth("staff"), auth("guests"), value(A, 1)]);

  it("removes the bindings of an equal call of a module, wherever it is listed", () => {
    const app = resolve(without([all(), auth("staff")], ...auth("staff")));
    assertEquals([[...app.get(All)], app.get(A)], [["guests"], 1]);
    assertEquals(without([auth("staff"), all()], ...all()), []);
  });

  it("refuses those of a call with other arguments", () => {
    assertThrows(() => without(all(), ...auth("robots")), TypeError, "matches nothing");
  });
});
