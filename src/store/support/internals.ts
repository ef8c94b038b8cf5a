// Lets a function such as `take` or `mount` find the private part behind a context, a stream or a
// store.
//
// The part is attached to one of that object's functions, so a spread or a Proxy of the object
// keeps the part. Its key is a registered symbol, so a library with its own copy of this package
// finds it too.

/** The name of a part, which tells the compiler its type. */
export type Part<T> = string & { readonly "~part"?: T };

/**
 * Raise the number whenever a part's members change, so that another version does not use the part.
 */
const KEY = /* @__PURE__ */ Symbol.for("@sheaf/sheaf store 2");

type Holder<T> = { readonly [KEY]?: (name: string) => T | undefined } | undefined;

export function hide<F extends object, T>(holder: F, name: Part<T>, part: T): F {
  // A function that is not enumerable, so that logging or cloning the holder does not reach the
  // part.
  const value = (asked: string) => asked === name ? part : undefined;
  return Object.defineProperty(holder, KEY, { value });
}

export function reveal<T>(holder: unknown, name: Part<T>): T | undefined {
  return (holder as Holder<T>)?.[KEY]?.(name);
}
