export function count(number: number): string {
  return number.toLocaleString("en");
}

export function bytesText(bytes: number): string {
  if (bytes < 1000) return bytes === 1 ? "1 byte" : `${bytes} bytes`;
  const rounded = Number(bytes.toPrecision(3));
  const power = Math.min(4, Math.floor(Math.log10(rounded) / 3));
  return `${rounded / 1000 ** power} ${" kMGT"[power]}B`;
}

export function sentence(text: string): string {
  // Only a plain word is capitalised: the text may start with a name such as netCDF or air_2.
  const capitalised = text.replace(/^[a-z](?=[a-z]*[ :,])/, (letter) => letter.toUpperCase());
  return /[.!?]$/.test(text) ? capitalised : `${capitalised}.`;
}
