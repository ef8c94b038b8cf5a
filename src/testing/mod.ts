/**
 * A store on virtual time, for testing effects without waiting and without patching globals.
 *
 * ```ts
 * import { testStore } from "@sheaf/sheaf/testing";
 * import { assertEquals } from "@std/assert";
 *
 * await using store = testStore({
 *   state: null,
 *   effects: [async function* ({ delay }) {
 *     await delay(3_600_000);
 *     yield { type: "hourPassed" };
 *   }],
 * });
 * await store.advance(3_600_000);
 * assertEquals(store.output, [{ type: "hourPassed" }]);
 * ```
 *
 * @module
 */

export { type TestStore, testStore, type TestStoreOptions } from "./test_store.ts";
