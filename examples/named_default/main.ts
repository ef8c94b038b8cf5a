// Problem: if a named (qualified) token has no binding, the plain token should be used instead.

import {
  createResolver,
  fallback,
  firstOf,
  optional,
  qualified,
  singleton,
  token,
  value,
} from "@sheaf/sheaf";

const Log = token("Log").of<string>();
const AuditLog = qualified(Log, "audit");
const Sink = token("Sink").of<string>();
const Metrics = token("Metrics").of<string>();

function openConsole(): string {
  console.log("  (the default is built)");
  return "console";
}
const plainLog = singleton(Log, [], openConsole);
const auditLog = value(AuditLog, "audit file");

console.log("Strict by default:");
try {
  // @ts-expect-error: the compiler also says "Missing binding: Log:audit"
  createResolver([plainLog, singleton(Sink, [AuditLog], (log) => log)]);
} catch (error) {
  console.log((error as Error).message);
}

console.log("\nfirstOf, at the consumer:");
const sink = singleton(Sink, [firstOf(AuditLog, Log)], (log) => log);
console.log(`  alone: ${createResolver([plainLog, sink]).get(Sink)}`);
console.log(`  with the named one: ${createResolver([plainLog, auditLog, sink]).get(Sink)}`);

console.log("fallback, in a library's module:");
const library = () => [singleton(fallback(AuditLog), [], openConsole)];
console.log(`  alone: ${createResolver([library()]).get(AuditLog)}`);
console.log(`  with the app's own: ${createResolver([library(), auditLog]).get(AuditLog)}`);

console.log("optional:");
const measured = singleton(Sink, [optional(Metrics)], (metrics) => metrics ?? "no metrics");
console.log(`  absent: ${createResolver([measured]).get(Sink)}`);
console.log(`  present: ${createResolver([measured, value(Metrics, "counters")]).get(Sink)}`);
