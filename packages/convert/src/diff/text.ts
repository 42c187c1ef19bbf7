const MAX_LENGTH = 60;
const LEAD = 20;

/** Two texts, cut down to the place where they part. */
export function excerpts(a: string, b: string): [string, string] {
  let same = 0;
  while (same < a.length && a[same] === b[same]) same++;
  const from = Math.max(a.length, b.length) <= MAX_LENGTH ? 0 : Math.max(0, same - LEAD);
  const cut = (text: string): string =>
    (from > 0 ? "..." : "") +
    text.slice(from, from + MAX_LENGTH) +
    (text.length > from + MAX_LENGTH ? "..." : "");
  return [cut(a), cut(b)];
}
