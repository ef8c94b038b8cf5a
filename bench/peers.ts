/** The libraries that Sheaf is compared with, by the directory of their files, with their flags. */
export const PEERS: Readonly<Record<string, readonly string[]>> = {
  resolver: [
    "inferdi",
    "inferdi --loose",
    "typed_inject",
    "awilix",
    "inversify",
    "inversify --jit",
  ],
  store: ["zustand", "redux", "redux_saga", "redux_observable", "listener"],
  slices: ["redux"],
};
