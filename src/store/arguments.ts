function describe(value: unknown): string {
  if (typeof value === "string") return JSON.stringify(value);
  if (Object(value) !== value) return String(value);
  if (value instanceof Promise) return "a promise";
  return typeof value === "function" ? "a function" : "an object";
}

/** The error for a value that is not what `subject` must be. */
export function invalid(
  action: string,
  subject: string,
  expected: string,
  value: unknown,
): TypeError {
  return new TypeError(
    `Cannot ${action}: ${subject} must be ${expected}, but is ${describe(value)}`,
  );
}

export function assertFunction(action: string, subject: string, value: unknown): void {
  if (typeof value !== "function") throw invalid(action, subject, "a function", value);
}

export function assertPositive(action: string, subject: string, value: unknown): void {
  if (typeof value === "number" && value > 0) return;
  throw invalid(action, subject, "a positive number", value);
}

/** Lists an iterable of functions. */
export function toFunctions<F>(action: string, subject: string, values: Iterable<F>): F[] {
  if (!values?.[Symbol.iterator]) throw invalid(action, subject, "iterable", values);
  const list = [...values];
  for (const [i, value] of list.entries()) assertFunction(action, `${subject}[${i}]`, value);
  return list;
}
