let reason: Error | undefined;

/** Why runs are cancelled. All share one error, because each would cost a stack trace. */
export function cancellation(): Error {
  reason ??= new DOMException("The run was cancelled", "AbortError");
  return reason;
}
