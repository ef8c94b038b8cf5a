// How the time to type-check a program grows with its bindings. Each check is a new process.

import {
  compileLines,
  COMPILER,
  generateFeatures,
  generateProgram,
} from "../tests/support/compile.ts";
import { median, printTable, round } from "./report.ts";

async function seconds(program: string[]): Promise<number> {
  const times = [];
  for (let i = 0; i < 3; i++) {
    const start = performance.now();
    const { code, output } = await compileLines(program);
    if (code !== 0) throw new Error(`Cannot check the program:\n${output}`);
    times.push((performance.now() - start) / 1000);
  }
  return median(times);
}

const small = await seconds(generateProgram(40));
const large = await seconds(generateProgram(1000));
printTable([{
  compiler: COMPILER,
  "40 bindings, s": round(small),
  "1,000 bindings, s": round(large),
  ratio: round(large / small),
  "50 mounted features, s": round(await seconds(generateFeatures(50))),
}]);
