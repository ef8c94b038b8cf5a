/** Quotes and escapes a user's text, so that it cannot be mistaken for the message around it. */
export function quote(text: string): string {
  return JSON.stringify(text);
}

function show(value: unknown): string {
  if (typeof value === "string") return quote(value);
  return Object(value) === value ? Object.prototype.toString.call(value) : String(value);
}

/** Makes the error "Cannot `attempt`: `subject` must be `expected`, but is `value`". */
export function invalid(
  attempt: string,
  subject: string,
  value: unknown,
  expected: string,
): TypeError {
  return new TypeError(`Cannot ${attempt}: ${subject} must be ${expected}, but is ${show(value)}`);
}

export function assertFunction(attempt: string, subject: string, value: unknown): void {
  if (typeof value !== "function") throw invalid(attempt, subject, value, "a function");
}

export function assertNumber(attempt: string, subject: string, value: unknown): void {
  if (typeof value !== "number" || Number.isNaN(value)) {
    throw invalid(attempt, subject, value, "a number");
  }
}

export function assertPositive(attempt: string, subject: string, value: unknown): void {
  if (typeof value !== "number" || !(value > 0)) {
    throw invalid(attempt, subject, value, "a positive number");
  }
}

/** Copies an optional iterable of functions, such as a store's effects. */
export function toFunctions<F>(attempt: string, subject: string, list?: Iterable<F>): F[] {
  const functions = [...list ?? []];
  for (const each of functions) assertFunction(attempt, subject, each);
  return functions;
}
