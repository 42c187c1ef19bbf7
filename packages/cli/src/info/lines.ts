// How the nodes of an outline are spelt, in the short tree and the full one alike.
import type { OutlineAttribute, OutlineNode } from "@sciconv/view/info";

export function indented(lines: readonly string[]): string[] {
  return lines.map((line) => `  ${line}`);
}

export function attributeLine({ name, text }: OutlineAttribute): string {
  return `:${name} = ${text}`;
}

export function isArray({ kind }: OutlineNode): boolean {
  return kind === "variable" || kind === "column";
}

/** The width that lines up some texts. Those that are longer than `most` stick out. */
export function widthOf(texts: readonly string[], most: number): number {
  return texts.reduce((width, { length }) => Math.min(most, Math.max(width, length)), 0);
}

/** A variable's name and form are padded to `widths`. */
export function nodeLine(node: OutlineNode, widths: readonly [name: number, form: number]): string {
  const { kind, name, form, meaning, storage } = node;
  if (kind === "link") return form.replace(" -> ", () => ` ${name} -> `);
  const head = isArray(node)
    ? `${name.padEnd(widths[0])}  ${form.padEnd(widths[1])}`
    : `${kind} ${name}${form && `: ${form}`}`;
  return [head, meaning, storage].filter(Boolean).join("  ").trimEnd();
}

export const MAX_NAME_WIDTH = 24;
