// SVG as text. Whatever a file says is escaped here, and nowhere else.

type Attributes = Readonly<Record<string, string | number | undefined>>;

/** What XML forbids, and the marks that would reverse the text around them. */
const UNSAFE = /[\p{Cc}\p{Cs}\ufffe\uffff\u2028\u2029\u202a-\u202e\u2066-\u2069]/gu;

function escaped(text: string): string {
  return text.replace(UNSAFE, " ").replace(/[&<>"]/g, (char) => `&#${char.charCodeAt(0)};`);
}

export function rounded(pixels: number): number {
  return Math.round(pixels * 100) / 100;
}

export function element(name: string, attributes: Attributes, ...children: readonly string[]): string {
  const listed = Object.entries(attributes).map(([key, value]) =>
    value === undefined ? "" : ` ${key}="${typeof value === "number" ? rounded(value) : escaped(value)}"`,
  );
  return `<${name}${listed.join("")}>${children.join("")}</${name}>`;
}

export function pathOf(lines: readonly (readonly (readonly [number, number])[])[]): string {
  return lines
    .map((points) => `M${points.map(([x, y]) => `${rounded(x)} ${rounded(y)}`).join("L")}`)
    .join("");
}

/** A little more than it takes in DejaVu Sans, which is wider than most fonts. */
export function widthOf(text: string, size: number): number {
  let ems = 0;
  for (const char of text)
    ems += /[ .,:;()'′″°ʰˢilrtfj/-]/.test(char) ? 0.39 : /[A-Zmw−\u2e80-\u{10ffff}]/u.test(char) ? 0.8 : 0.64;
  return ems * size;
}

export interface Lettering {
  readonly size: number;
  readonly fill: string;
  readonly anchor?: "start" | "middle" | "end";
  /** It is made smaller to fit this width, and then cut. */
  readonly room?: number;
  readonly upright?: boolean;
}

const SMALLEST = 0.75;

/** `y` is the middle of the line. */
export function text(
  words: string,
  x: number,
  y: number,
  { size, fill, anchor = "middle", room = Number.POSITIVE_INFINITY, upright }: Lettering,
): string {
  const chars = [...words.slice(0, 400)];
  const fitted = size * Math.max(SMALLEST, Math.min(1, room / widthOf(chars.join(""), size)));
  while (chars.length > 1 && widthOf(chars.join(""), fitted) > room + 1) chars.splice(-2, 2, "…");
  const transform = `translate(${rounded(x)} ${rounded(y)})${upright ? " rotate(-90)" : ""}`;
  return element(
    "text",
    { transform, y: 0.35 * fitted, "font-size": fitted, fill, "text-anchor": anchor },
    escaped(chars.join("")),
  );
}
