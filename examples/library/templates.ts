import {
  defineModule,
  type MapToken,
  type Module,
  singleton,
  type Token,
  token,
} from "@sheaf/sheaf";

/** Writes the text of a mail to one address. */
export type Template = (to: string) => string;

/** The templates by name. Any module may add a template. */
export const Templates: MapToken<string, Template, "Templates"> = token("Templates").mapOf();
/** Writes the text of the named template. It throws if no template has that name. */
export const Render: Token<(name: string, to: string) => string, "Render"> = token("Render").of();

/** Provides `Render`. A map may be empty, so the type does not list `Templates` as required. */
export const templates: Module<[], "Render"> = defineModule("templates", () => [
  singleton(Render, [Templates], (all) => (name, to) => {
    const template = all.get(name);
    if (!template) throw new Error(`Cannot render ${JSON.stringify(name)}: no such template`);
    return template(to);
  }),
]);
