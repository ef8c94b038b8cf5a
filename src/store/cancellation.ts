let reason: Error | undefined;

function createReason(): Error {
  const message = "The run was cancelled";
  if (typeof DOMException === "function") return new DOMException(message, "AbortError");
  return Object.assign(new Error(message), { name: "AbortError" });
}

/** Why runs are cancelled. All share one error, because each would cost a stack trace. */
export function cancellation(): Error {
  reason ??= createReason();
  return reason;
}

/** Whether `error` is a cancellation, perhaps as a library has renamed or wrapped it. */
export function isCancellation(error: unknown): boolean {
  const name = (error as Partial<Error> | undefined)?.name;
  if (name === "AbortError" || name === "CanceledError") return true;
  // A set, because causes may form a ring.
  const chain = new Set([error]);
  for (const each of chain) chain.add((each as Partial<Error> | undefined)?.cause);
  return chain.has(cancellation());
}
