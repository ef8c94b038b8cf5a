export const median = (numbers: readonly number[]) =>
  numbers.toSorted((a, b) => a - b)[numbers.length >> 1];

/** Writes a number with three significant digits. */
export const round = (number: number) =>
  number.toLocaleString("en", { maximumSignificantDigits: 3 });

/** Prints objects that have the same keys as a Markdown table. */
export function printTable(objects: readonly Record<string, string | number>[]): void {
  const rows = [Object.keys(objects[0]), ...objects.map((row) => Object.values(row).map(String))];
  const widths = rows[0].map((_, i) => Math.max(...rows.map((row) => row[i].length)));
  for (const row of rows.toSpliced(1, 0, widths.map((width) => "-".repeat(width)))) {
    console.log(`| ${row.map((cell, i) => cell.padEnd(widths[i])).join(" | ")} |`);
  }
}
