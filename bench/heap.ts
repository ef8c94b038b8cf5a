import process from "node:process";
import { collectGarbage } from "../tests/support/async.ts";

/** The bytes in use after a forced collection. */
export async function heapSize(): Promise<number> {
  await collectGarbage();
  return process.memoryUsage().heapUsed;
}
