export async function findCrops(query: string, signal: AbortSignal): Promise<string[]> {
  const response = await fetch(`/search?${new URLSearchParams({ query })}`, { signal });
  if (!response.ok) throw new Error(`the server answered ${response.status}`);
  const hits: unknown = await response.json();
  if (isNames(hits)) return hits;
  throw new Error("the answer is not a list of names");
}

function isNames(value: unknown): value is string[] {
  return Array.isArray(value) && value.every((name: unknown) => typeof name === "string");
}
