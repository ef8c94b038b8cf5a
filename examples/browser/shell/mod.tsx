import { type Action, createStore, defineModule, singleton, type Store, token } from "@sheaf/sheaf";
import { type ReactNode, useId } from "react";

export interface Panel {
  readonly title: string;
  readonly content: ReactNode;
}

/** The store on which each feature mounts its slice. It has no state or actions of its own. */
export const Root = token("Root").of<Store<object, Action>>();
export const Panels = token("Panels").setOf<Panel>();
export const Page = token("Page").of<ReactNode>();

export const shell = defineModule("shell", () => [
  singleton(Root, [], () => createStore({ state: {}, reducer: (state) => state })),
  singleton(Page, [Panels], (panels) => {
    return [...panels].map((panel) => <Card key={panel.title} {...panel} />);
  }),
]);

function Card({ title, content }: Panel): ReactNode {
  const heading = useId();
  return (
    <section aria-labelledby={heading}>
      <h2 id={heading}>{title}</h2>
      {content}
    </section>
  );
}
