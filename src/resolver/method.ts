function read(object: unknown, key: PropertyKey): unknown {
  try {
    return (object as Record<PropertyKey, unknown>)[key];
  } catch {
    return undefined;
  }
}

/**
 * The method that a user's object really has under `key`. Two kinds of Proxy make this more than a
 * look-up: a validated `env` throws on a key that it lacks, and an RPC client answers every key.
 */
export function methodOf(object: unknown, key: PropertyKey): (() => unknown) | undefined {
  if (object === undefined || object === null) return;
  const method = read(object, key);
  if (typeof method !== "function") return;
  const unheardOf = Symbol();
  const answersEveryKey = typeof read(object, unheardOf) === "function";
  const declaresKey = () => key in Object(object) && !(unheardOf in Object(object));
  return !answersEveryKey || declaresKey() ? () => method.call(object) : undefined;
}
