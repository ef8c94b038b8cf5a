// When a user compiles with `declaration`, the compiler writes out the types that it has inferred
// from Sheaf's signatures. It can refer to a type that an entry point exports, and it can spell out
// an alias that is private to its file. Any other type gives the user "cannot be named".

import { assert, assertEquals } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { readFileSync } from "node:fs";
import { join, posix } from "node:path";
import { TSC } from "../support/compile.ts";
import { read, start, tempDir } from "../support/process.ts";
import { SOURCES } from "../support/sources.ts";

/** The type of a module's `length`, which is always 0. That is not worth a public name. */
const LEFT_PRIVATE = ["src/wiring/types/module_annotation.ts#Arity"];

const DECLARATION =
  /^(export )?(?:declare )?(?:abstract )?(type|interface|class|enum|function|const) (\w+)/;
const LIST_OF_NAMES = /^(?:import|export) (?:type )?\{([^}]*)\} from "(.*)\.[jt]s"/gm;

/** The ids of the declarations that a file can refer to, by name. An id is `path#name`. */
function idsIn(path: string, code: string) {
  const ids = new Map<string, string>();
  for (const [, list, from] of code.matchAll(LIST_OF_NAMES)) {
    for (const [, name, alias = name] of list.matchAll(/(?:type )?(\w+)(?: as (\w+))?/g)) {
      ids.set(alias, `${posix.join(posix.dirname(path), from)}.ts#${name}`);
    }
  }
  for (const [, , , name] of code.matchAll(new RegExp(DECLARATION, "gm"))) {
    ids.set(name, `${path}#${name}`);
  }
  return ids;
}

/** The text of the declaration file of each source file, without comments. */
async function emitDeclarations() {
  using dir = tempDir();
  const flags = ["--project", "npm/tsconfig.json", "--emitDeclarationOnly", "--outDir", dir.path];
  assertEquals(await start([...TSC, ...flags]).ended, { code: 0, output: "" });
  return new Map([...SOURCES.keys()].map((path) => {
    const text = readFileSync(join(dir.path, path.replace(/ts$/, "d.ts")), "utf8");
    return [path, text.replace(/\/\*[^]*?\*\/|\/\/.*/g, "")];
  }));
}

/** Each declaration by its id, with the ids of the declarations that it mentions. */
function declarationsIn(files: Map<string, string>) {
  const declarations = new Map<string, { isPrivateAlias: boolean; mentions: string[] }>();
  for (const [path, code] of files) {
    const ids = idsIn(path, code);
    for (const statement of code.split(/^(?=[a-z])/m)) {
      const [, isExported, kind, name] = statement.match(DECLARATION) ?? [];
      if (!name) continue;
      // Strings and the names of parameters and members are no references.
      const words = statement.replace(/"[^"]*"|\b[a-z]\w*\??[:(<]/g, "").match(/\w+/g)!;
      const overloads = declarations.get(ids.get(name)!)?.mentions ?? [];
      declarations.set(ids.get(name)!, {
        isPrivateAlias: kind === "type" && !isExported,
        mentions: [...overloads, ...words.flatMap((word) => ids.get(word) ?? [])],
      });
    }
  }
  return declarations;
}

describe("the public signatures", () => {
  it("lead only to types that a user's declarations can name or spell out", async () => {
    const files = await emitDeclarations();
    const declarations = declarationsIn(files);
    const entries = Object.values<string>(JSON.parse(read("deno.json")).exports)
      .map((entry) => posix.normalize(entry));
    const exported = new Set(
      entries.flatMap((path) => [...idsIn(path, files.get(path)!).values()]),
    );

    const reached = new Set(exported);
    for (const id of reached) {
      assert(declarations.has(id), `Cannot find the declaration of ${id}`);
      for (const next of declarations.get(id)!.mentions) reached.add(next);
    }
    const hidden = [...reached].filter((id) => !exported.has(id));
    assert(hidden.length > 0 && exported.size > 80);
    assertEquals(hidden.filter((id) => !declarations.get(id)!.isPrivateAlias), LEFT_PRIVATE);
  });
});
