// Lets a free function find the private part behind something that a user holds.
//
// The part hangs on one of that object's functions, so a spread or a Proxy of the object keeps it.
// It is under a registered symbol, so a library with its own copy of this package finds it too.

import type { Channel } from "./channel.ts";
import type { Context } from "./context.ts";
import type { Core } from "./core.ts";
import type { Run } from "./run.ts";

interface Parts {
  readonly core: Core<unknown>;
  /** The root of the runs of a store or a slice. */
  readonly root: Run;
  readonly run: Run;
  /** What a policy does in a run that is all its own. */
  readonly watch: (context: Context) => unknown;
  readonly channel: Channel<unknown>;
}

/** The number must rise whenever the members of a part change, so that other versions miss it. */
const KEY = /* @__PURE__ */ Symbol.for("@sheaf/sheaf store 2");

type Holder = { readonly [KEY]?: () => Partial<Parts> } | undefined;

export function hide<F extends object>(holder: F, parts: Partial<Parts>): F {
  // Neither enumerable nor plain data, so that nothing which walks the holder prints the part.
  return Object.defineProperty(holder, KEY, { value: () => parts });
}

export function reveal<Name extends keyof Parts>(
  holder: unknown,
  name: Name,
): Parts[Name] | undefined {
  return (holder as Holder)?.[KEY]?.()[name];
}
