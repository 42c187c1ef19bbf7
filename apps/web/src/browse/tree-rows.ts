// Which nodes of a tree are in sight, as a flat list.
import type { TreeNode } from "../protocol.ts";

export interface TreeRow {
  readonly node: TreeNode;
  /** From 1, as are ARIA's. */
  readonly level: number;
  readonly position: number;
  readonly siblings: number;
  /** Undefined for a leaf. */
  readonly expanded: boolean | undefined;
}

/** With a `search`, only the nodes whose names hold it, and those around them. */
export function rowsOf(nodes: readonly TreeNode[], expanded: ReadonlySet<number>, search: string): TreeRow[] {
  const wanted = search.toLowerCase();
  const children = new Map<number | undefined, TreeNode[]>();
  // Backwards, so that a node's children are known before it.
  for (const node of nodes.toReversed()) {
    if (node.id !== 0 && !children.has(node.id) && !node.name.toLowerCase().includes(wanted)) continue;
    const siblings = children.get(node.parent) ?? [];
    siblings.push(node);
    children.set(node.parent, siblings);
  }
  const rows: TreeRow[] = [];
  const add = (parent: number | undefined, level: number): void => {
    const siblings = children.get(parent)?.reverse() ?? [];
    for (const [index, node] of siblings.entries()) {
      const isOpen = children.has(node.id) ? expanded.has(node.id) : undefined;
      rows.push({ node, level, position: index + 1, siblings: siblings.length, expanded: isOpen });
      if (isOpen) add(node.id, level + 1);
    }
  };
  add(undefined, 1);
  return rows;
}
