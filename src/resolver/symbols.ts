// The symbols of disposal. They are read at each use, so a polyfill may load after this package.
// Where the engine lacks them, compilers that lower `using` look for the registered ones.

export function asyncDisposeKey(): symbol {
  return Symbol.asyncDispose ?? Symbol.for("Symbol.asyncDispose");
}

export function disposeKey(): symbol {
  return Symbol.dispose ?? Symbol.for("Symbol.dispose");
}
