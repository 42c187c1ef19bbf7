import type { Dataset } from "@sciconv/convert";
import { find, isWithin, type OutlineNode, outlineOf } from "@sciconv/view/info";
import { fullTree } from "./full.ts";
import { indented, nodeLine } from "./lines.ts";
import { fitted, shortTree } from "./short.ts";

/** How many attributes are shown, and how much of each: of a whole file, and of an object that was asked for. */
const OF_FILE = { attributes: 5, length: 70 };
const OF_OBJECT = { attributes: 50, length: 200 };

function nodeAt(node: OutlineNode, path: string): OutlineNode | undefined {
  if (node.path === path) return node;
  for (const child of node.children) {
    const found = isWithin(path, child.path) ? nodeAt(child, path) : undefined;
    if (found) return found;
  }
  return undefined;
}

/** The object, with the types, links and unreadable parts in it, which the outline keeps at its root. */
function objectAt(dataset: Dataset, root: OutlineNode, wanted: string): OutlineNode {
  const node = nodeAt(root, wanted.replace(/^\/?/, "/")) ?? nodeAt(root, find(dataset, wanted).path) ?? root;
  if (node === root) return root;
  const notes = root.children.filter(
    (child) => child !== node && /type|link|unreadable/.test(child.kind) && isWithin(child.path, node.path),
  );
  return { ...node, name: node.path.slice(1), children: [...node.children, ...notes] };
}

/** The lines of `info`, not yet safe to print. */
export function treeOf(dataset: Dataset, path: string | undefined, all: boolean): string[] {
  const { attributes, length } = path === undefined ? OF_FILE : OF_OBJECT;
  const root = outlineOf(dataset, { attributeLength: all ? Infinity : length });
  const top = path === undefined ? root : objectAt(dataset, root, path);
  const { lines, leftOut } = all ? { lines: fullTree(top), leftOut: "" } : shortTree(top, attributes);
  return [
    `${dataset.file}: ${root.form}${root.storage && `, in ${root.storage}`}`,
    ...indented(top === root ? lines : [nodeLine(all ? top : fitted(top), [0, 0]), ...indented(lines)]),
    ...(leftOut ? [`Not shown: ${leftOut}. Add a PATH to look at one object, or --all for everything.`] : []),
  ];
}
