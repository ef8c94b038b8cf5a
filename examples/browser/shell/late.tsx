// A panel that loads its module when the user opens it. The module lives in a child resolver until
// the user closes the panel.

import { intoSet, type Module, type Resolver, scope, singleton, token } from "@sheaf/sheaf";
import { type ReactNode, useEffect, useState } from "react";
import { Panels, Root } from "./mod.tsx";

/** What the open panel shows. The module that `load` returns must bind this token. */
export const Content = token("Content").of<ReactNode>();

export interface LatePanel {
  readonly title: string;
  readonly order: number;
  /** What the closed panel says. */
  readonly summary: string;
  /** The compiler checks that the module provides `Content`, and needs nothing but `Root`. */
  readonly load: () => Promise<Module<[], "Content", "Root">>;
}

export function latePanel({ title, order, summary, load }: LatePanel) {
  // A binding cannot depend on its own resolver. So it opens an empty scope, and calls `child` on
  // that scope.
  return singleton(intoSet(Panels, { order }), [scope([], [], [Root])], (openScope) => {
    const open = createOpener(openScope, load);
    return { title, content: <Toggle summary={summary} open={open} /> };
  });
}

/** Loads the module and shows its content. Returns the function that unloads it. */
type Open = (show: (content: ReactNode) => void) => () => void;

function createOpener(openScope: () => Resolver<"Root">, load: LatePanel["load"]): Open {
  let unloaded = Promise.resolve();

  return (show) => {
    let isClosed = false;
    let child: Resolver<"Content"> | undefined;

    async function start(): Promise<void> {
      const module = await load();
      // Wait until the previous child is disposed, because two slices cannot have the same key.
      await unloaded;
      // The panel may have closed during the import, which cannot be cancelled. StrictMode also
      // closes each panel once, just after it opens.
      if (isClosed) return;
      child = openScope().child(module());
      show(child.get(Content));
    }

    start().catch((error: unknown) => {
      if (!isClosed) show(<Failure error={error} />);
    });
    return () => {
      isClosed = true;
      if (child) unloaded = child.dispose().catch(reportError);
    };
  };
}

function Toggle({ summary, open }: { summary: string; open: Open }): ReactNode {
  const [isOpen, setOpen] = useState(false);
  return (
    <>
      <button type="button" aria-expanded={isOpen} onClick={() => setOpen(!isOpen)}>
        {isOpen ? "Close" : "Open"}
      </button>
      {isOpen ? <Opened open={open} /> : <p>{summary}</p>}
    </>
  );
}

function Opened({ open }: { open: Open }): ReactNode {
  const [content, setContent] = useState<ReactNode>(<p role="status">Loading…</p>);
  useEffect(() => open(setContent), [open]);
  return content;
}

// A browser may cache a failed import, so only a reload is certain to try the import again.
function Failure({ error }: { error: unknown }): ReactNode {
  return (
    <div role="alert">
      Cannot load this panel. <a href="">Reload the page</a> to try again.
      <small>{String(error)}</small>
    </div>
  );
}
