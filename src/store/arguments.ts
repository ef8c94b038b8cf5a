/** Writes a user's text into a message, so that it stays text. */
export const quote: (text: string) => string = JSON.stringify;

/** The error for a value that is not what `subject` must be. */
export function invalid(
  action: string,
  subject: string,
  value: unknown,
  expected: string,
): TypeError {
  const found = typeof value === "string"
    ? quote(value)
    : Object(value) === value
    ? Object.prototype.toString.call(value)
    : String(value);
  return new TypeError(`Cannot ${action}: ${subject} must be ${expected}, but is ${found}`);
}

export function assertFunction(action: string, subject: string, value: unknown): void {
  if (typeof value !== "function") throw invalid(action, subject, value, "a function");
}

export function assertPositive(action: string, subject: string, value: unknown): void {
  if (typeof value !== "number" || !(value > 0)) {
    throw invalid(action, subject, value, "a positive number");
  }
}
