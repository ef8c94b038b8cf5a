// Problem: one of several implementations is chosen at run time, and the others must not be built.

import {
  alias,
  asyncProvider,
  asyncSingleton,
  createResolver,
  intoMap,
  providerMap,
  singleton,
  token,
  value,
} from "@sheaf/sheaf";

const Flag = token("Flag").of<"memory" | "disk" | "cloud">();
const Folder = token("Folder").of<string>();
const Memory = token("Memory").of<string>();
const Disk = token("Disk").of<string>();
const Cloud = token("Cloud").of<string>();
const Local = token("Local").mapOf<string, string>();
const Storage = token("Storage").of<string>();

const built: string[] = [];
const build = (name: string) => () => (built.push(name), name);

function report(how: string, storage: string): void {
  console.log(`${how}: ${storage} (built ${built.splice(0).join(", ")})`);
}

const memory = () => [singleton([Memory, intoMap(Local, "memory")], [], build("memory"))];
const disk = () => [
  singleton(Folder, [], build("folder")),
  singleton([Disk, intoMap(Local, "disk")], [Folder], build("disk")),
];
const cloud = () => [asyncSingleton(Cloud, [], () => Promise.resolve().then(build("cloud")))];

// Choose by a flag. `providerMap` and `asyncProvider` give functions, so an implementation is built
// only when its function is called.
const byFlag = () => [
  asyncSingleton(
    Storage,
    [Flag, providerMap(Local), asyncProvider(Cloud)],
    (flag, local, cloud) => flag === "cloud" ? cloud() : local.get(flag)!(),
  ),
];
for (const flag of ["memory", "disk", "cloud"] as const) {
  await using app = createResolver([memory(), disk(), cloud(), byFlag(), value(Flag, flag)]);
  // Use `getAsync`, because `start()` would start every async singleton, including `Cloud`.
  report("By a flag", await app.getAsync(Storage));
}

// Choose by a module's parameter.
const storage = (durable: boolean) => [memory(), disk(), alias(Storage, durable ? Disk : Memory)];
report("By a parameter", createResolver(storage(false)).get(Storage));

// Choose by which modules are in the list.
const onDisk = () => [disk(), alias(Storage, Disk)];
report("By the list", createResolver([onDisk()]).get(Storage));
