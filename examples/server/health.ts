import { defineModule, intoMap, singleton, token } from "@sheaf/sheaf";
import { Routes } from "./http.ts";

export const HealthChecks = token("HealthChecks").setOf<{ name: string; passes(): boolean }>();

export const health = defineModule("health", () => [
  singleton(intoMap(Routes, "GET /health"), [HealthChecks], (checks) => (c) => {
    const results = Object.fromEntries([...checks].map((check) => [check.name, check.passes()]));
    return c.json(results, Object.values(results).every(Boolean) ? 200 : 503);
  }),
]);
