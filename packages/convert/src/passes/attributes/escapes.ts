// Backslash escapes that spell any bytes in printable ASCII. Both sides hold one character per byte.

export function escapeBytes(raw: string): string {
  return raw.replace(/[^ -[\]-~]/g, (char) => {
    if (char === "\\") return "\\\\";
    return char === "\n" ? "\\n" : `\\x${char.charCodeAt(0).toString(16).toUpperCase().padStart(2, "0")}`;
  });
}

/** A backslash before a line break joins the lines. One that starts no escape stands for itself. */
export function unescapeBytes(escaped: string): string {
  return escaped.replace(
    /\\(?:x([0-9A-Fa-f]{2})|([\\n\n]))/g,
    (_match, hex: string | undefined, char: string) => {
      if (hex) return String.fromCharCode(Number.parseInt(hex, 16));
      return char === "n" ? "\n" : char === "\n" ? "" : char;
    },
  );
}
