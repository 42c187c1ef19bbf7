// The tree of `info --all`. Scripts may read it: add to the ends of its lines, and change nothing else.
import type { OutlineNode } from "@sciconv/view/info";
import { attributeLine, indented, isArray, MAX_NAME_WIDTH, nodeLine, widthOf } from "./lines.ts";

/** What is inside a node. */
export function fullTree({ attributes, children }: OutlineNode): string[] {
  const width = widthOf(
    children.filter(isArray).map(({ name }) => name),
    MAX_NAME_WIDTH,
  );
  return [
    ...attributes.map(attributeLine),
    ...children.flatMap((child) => [
      nodeLine({ ...child, meaning: "" }, [width, 0]),
      ...indented(fullTree(child)),
    ]),
  ];
}
