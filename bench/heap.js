import process from "node:process";

/** The bytes in use after a forced collection. */
export async function heapSize() {
  for (let i = 0; i < 3; i++) {
    await new Promise((resolve) => setTimeout(resolve));
    if (globalThis.Bun) Bun.gc(true);
    else gc();
  }
  return process.memoryUsage().heapUsed;
}
