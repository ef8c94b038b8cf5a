import { type Node, showNode } from "../plan/node.ts";
import { components } from "../plan/walk.ts";
import { building } from "./build.ts";
import { CLOSING, DISPOSED, DISPOSING, type Frame, GONE, hasWork, updateHold } from "./frame.ts";

const DONE = /* @__PURE__ */ Promise.resolve();

/** The singletons to dispose: consumers first, and within a cycle the latest built first. */
function disposalOrder({ disposers, plan }: Frame): Node[] {
  const built = [...disposers?.keys() ?? []];
  if (built.length < 2) return built;
  const ranks = new Map(built.map((node, rank) => [node, rank]));
  // Nothing of an ancestor's leads back to this resolver.
  return components(built, (node) => node.plan === plan ? node.deps : [])
    .flatMap((group) =>
      group.filter((node) => ranks.has(node)).sort((a, b) => ranks.get(a)! - ranks.get(b)!)
    )
    .reverse();
}

/** The lines of each disposal failure's message, for an ancestor to repeat. */
const details = new WeakMap<object, string[]>();

async function close(frame: Frame): Promise<void> {
  const errors: unknown[] = [];
  const names: string[] = [];
  // A factory that called dispose returns first.
  await DONE;
  while (frame.children?.size || frame.starts?.size) {
    for (const child of [...frame.children ?? []].sort((a, b) => b.id - a.id)) {
      await child.dispose().catch((failed: AggregateError) => {
        for (const error of failed.errors) errors.push(error);
        for (const name of details.get(failed)!) names.push(name);
      });
    }
    await Promise.allSettled(frame.starts?.values() ?? []);
  }

  frame.phase = DISPOSING;
  for (const node of disposalOrder(frame)) {
    frame.slots[node.slot] = GONE;
    node.value = undefined;
    try {
      await frame.disposers!.get(node)!();
    } catch (error) {
      errors.push(error);
      names.push(showNode(node));
    }
  }
  frame.phase = DISPOSED;
  frame.disposers = undefined;
  updateHold(frame);
  if (!errors.length) return;
  const failed = new AggregateError(errors, `Cannot dispose resolver: ${names.join(", ")} failed`);
  details.set(failed, names);
  throw failed;
}

/** Disposes the children of `frame`, then the singletons that it owns. Call it once. */
export function disposeFrame(frame: Frame): Promise<void> {
  // Most scopes own nothing, and need no promise of their own.
  const isDone = !building && !hasWork(frame);
  frame.phase = isDone ? DISPOSED : CLOSING;
  return isDone ? DONE : close(frame);
}
