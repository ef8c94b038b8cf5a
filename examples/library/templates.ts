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

/** The templates by name. Any module may contribute one. */
export const Templates: MapToken<string, Template, "Templates"> = token("Templates").mapOf();
/** Writes the text of the named template. It throws if there is none. */
export const Render: Token<(name: string, to: string) => string, "Render"> = token("Render").of();

/** Provides `Render`. A map may be empty, so `Templates` is not a need. */
export const templates: Module<[], "Render"> = defineModule("templates", () => [
  singleton(Render, [Templates], (all) => (name, to) => {
    const template = all.get(name);
    if (!template) throw new Error(`Cannot render ${JSON.stringify(name)}: no such template`);
    return template(to);
  }),
]);
