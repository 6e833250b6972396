/** `1 page`, `2 pages`. */
export function countOf(amount: number, noun: string): string {
  // Not toLocaleString, whose first call takes longer than a small site's pages.
  return `${String(amount).replace(/\B(?=(\d{3})+$)/g, ",")} ${noun}${amount === 1 ? "" : "s"}`;
}

/** `1.5 kB` for 1500. */
export function formatSize(bytes: number): string {
  if (bytes < 1000) return `${Math.round(bytes)} B`;
  return bytes < 1e6 ? `${(bytes / 1e3).toFixed(1)} kB` : `${(bytes / 1e6).toFixed(1)} MB`;
}

/** `Getting started` for `02-getting-started`. */
export function humanize(name: string): string {
  const words = name
    .replace(/^(\d{4}-\d\d-\d\d|\d+)[-_. ]+(?=\D)/, "")
    .replace(/[-_]+/g, " ")
    .trim();
  return words.charAt(0).toUpperCase() + words.slice(1);
}
