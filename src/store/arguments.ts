/** The error for a value that is not what `subject` must be. */
export function invalid(
  action: string,
  subject: string,
  expected: string,
  value: unknown,
): TypeError {
  const found = typeof value === "string"
    ? JSON.stringify(value)
    : Object(value) === value
    ? Object.prototype.toString.call(value)
    : String(value);
  return new TypeError(`Cannot ${action}: ${subject} must be ${expected}, but is ${found}`);
}

export function assertFunction(action: string, subject: string, value: unknown): void {
  if (typeof value !== "function") throw invalid(action, subject, "a function", value);
}

export function assertPositive(action: string, subject: string, value: unknown): void {
  if (typeof value === "number" && value > 0) return;
  throw invalid(action, subject, "a positive number", value);
}
