// Backslash escapes that spell any bytes in printable ASCII. Both sides hold one character per byte.

/** A final blank is escaped too, since FITS would drop it. */
export function escapeBytes(raw: string): string {
  return raw.replace(/[^ -[\]-~]| $/g, (char) => {
    if (char === "\\") return "\\\\";
    return char === "\n" ? "\\n" : `\\x${char.charCodeAt(0).toString(16).toUpperCase().padStart(2, "0")}`;
  });
}

/** Text that `escapeBytes` would not have written, such as `C:\new\raw`, was typed in as it is meant. */
export function unescapeBytes(escaped: string): string {
  const raw = escaped.replace(
    /\\(?:x([0-9A-F]{2})|([\\n]))/g,
    (_match, hex: string | undefined, char: string) => {
      return hex ? String.fromCharCode(Number.parseInt(hex, 16)) : char === "n" ? "\n" : char;
    },
  );
  return escapeBytes(raw) === escaped ? raw : escaped;
}

/** Escapes each line, and breaks those longer than `width` with a backslash. */
export function escapeLines(raw: string, width: number): string {
  const lines: string[] = [];
  for (const line of raw.split("\n").map(escapeBytes)) {
    let current = "";
    for (const token of line.length > width ? (line.match(/\\x..|\\.|./g) ?? []) : [line]) {
      if (current && current.length + token.length >= width) {
        lines.push(`${current}\\`);
        current = "";
      }
      current += token;
    }
    lines.push(current);
  }
  return lines.join("\n");
}

export function unescapeLines(escaped: string, width: number): string {
  const lines = [""];
  for (const line of escaped.split("\n")) {
    // Only a full line can have been broken, and only an unpaired backslash says so.
    const broken = line.length >= width - 3 && /(^|[^\\])(\\\\)*\\$/.test(line);
    lines[lines.length - 1] += broken ? line.slice(0, -1) : line;
    if (!broken) lines.push("");
  }
  if (lines.at(-1) === "") lines.pop();
  return lines.map((line) => (unescapeBytes(line).includes("\n") ? line : unescapeBytes(line))).join("\n");
}
