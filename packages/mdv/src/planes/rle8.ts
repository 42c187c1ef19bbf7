/** Undoes RLE8: `key count value` is a run, and any other byte is itself. Throws unless it gives `length` bytes. */
export function expandRuns(coded: Uint8Array, key: number, length: number): Uint8Array {
  const plain = new Uint8Array(length);
  let filled = 0;
  let at = 0;
  while (at < coded.length && filled <= length) {
    if (coded[at] !== key) {
      plain[filled++] = coded[at++];
      continue;
    }
    plain.fill(coded[at + 2], filled, filled + coded[at + 1]);
    filled += coded[at + 1];
    at += 3;
  }
  if (at !== coded.length || filled !== length) throw new Error(`its runs do not add up to ${length} bytes`);
  return plain;
}
