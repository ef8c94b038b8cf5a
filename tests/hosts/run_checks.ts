// Runs `checks.ts`, and prints the name of each check that passes.

import * as checks from "./checks.ts";

// ES2017 has no top-level `await`.
(async () => {
  for (const [name, check] of Object.entries(checks)) {
    if ("test" in check) await check.test().then(() => console.log(name));
  }
})();
