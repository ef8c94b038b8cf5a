// Lets a free function find the private part behind something that a user holds.
//
// The part hangs on one of that object's functions, so a spread or a Proxy of the object keeps it.
// It is under a registered symbol, so a library with its own copy of this package finds it too.

/** The name of a part, which tells the compiler its type. */
export type Part<T> = string & { readonly "~part"?: T };

/** The number must rise whenever the members of a part change, so that other versions miss it. */
const KEY = /* @__PURE__ */ Symbol.for("@sheaf/sheaf store 2");

type Holder<T> = { readonly [KEY]?: (name: string) => T | undefined } | undefined;

export function hide<F extends object, T>(holder: F, name: Part<T>, part: T): F {
  // Neither enumerable nor plain data, so that nothing which walks the holder prints the part.
  const value = (asked: string) => asked === name ? part : undefined;
  return Object.defineProperty(holder, KEY, { value });
}

export function reveal<T>(holder: unknown, name: Part<T>): T | undefined {
  return (holder as Holder<T>)?.[KEY]?.(name);
}
