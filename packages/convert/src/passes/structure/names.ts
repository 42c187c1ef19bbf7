// Makes the names of variables, dimensions, tables and groups legal and unique.
import { Namespace } from "@sciconv/model/internal";
import * as z from "zod/mini";
import { byName, type Field, type Scope, scopesOf, segment } from "../../draft.ts";
import type { Pass } from "../pass.ts";

const KINDS = ["variables", "dimensions", "children"] as const;

/** The scope's path at the time, what kind of thing it is, its new name and its old one. */
const note = z.tuple([z.string(), z.enum(KINDS), z.string(), z.string()]);

interface NameRules {
  /** Names that differ only in case count as the same. */
  readonly ignoresCase: boolean;
  /** Undefined for a target that stores no names of dimensions. */
  readonly dimension?: (name: string, scope: Scope) => string;
  /** The nearest legal name, or undefined to keep one that the target's own file had. */
  node(node: Field | Scope, scope: Scope): string | undefined;
}

/** Unique names for `wanted`. Those that are `fixed` or need no change have first pick. */
export function assignNames(
  items: readonly { readonly name: string; readonly wanted: string | undefined }[],
  ignoresCase: boolean,
  reserved: readonly string[] = [],
): string[] {
  const fixed = items.flatMap(({ name, wanted }) => (wanted === undefined ? name : []));
  const namespace = new Namespace(
    [...reserved, ...fixed],
    ignoresCase ? (name) => name.toUpperCase() : undefined,
  );
  const kept = items.map(({ name, wanted }) => {
    if (wanted === undefined) return name;
    return wanted === name && !namespace.has(name) ? namespace.claim(name) : undefined;
  });
  return items.map(({ name, wanted }, index) => kept[index] ?? namespace.claim(wanted ?? name));
}

export const legalNames: Pass<z.infer<typeof note>, NameRules> = {
  name: "names",
  note,

  lower(root, rules, context) {
    const notes: z.infer<typeof note>[] = [];
    // Children come before their parents, so that each note's path is the one in force when it is undone.
    for (const [path, scope] of scopesOf(root).reverse()) {
      const rename = (
        items: { kind: (typeof KINDS)[number]; item: { name: string }; wanted: string | undefined }[],
      ): void => {
        const given = assignNames(
          items.map(({ item, wanted }) => ({ name: item.name, wanted })),
          rules.ignoresCase,
        );
        for (const [index, { kind, item }] of items.entries()) {
          if (given[index] === item.name) continue;
          notes.push([path, kind, given[index], item.name]);
          context.report(
            "warning",
            path + segment(item.name),
            `is named ${given[index]}, since ${context.label} cannot use its name`,
          );
          item.name = given[index];
        }
      };
      const nodes = (["variables", "children"] as const).flatMap((kind) =>
        scope[kind].map((item) => ({ kind, item, wanted: rules.node(item, scope) })),
      );
      rename(nodes);
      rename(
        scope.dimensions.map((item) => ({
          kind: "dimensions",
          item,
          wanted: rules.dimension?.(item.name, scope),
        })),
      );
    }
    return notes;
  },

  raise(root, notes, context) {
    const byScope = new Map<string, z.infer<typeof note>[]>();
    for (const entry of notes)
      byScope
        .set(entry[0], byScope.get(entry[0]) ?? [])
        .get(entry[0])
        ?.push(entry);
    const restore = (scope: Scope, path: string): void => {
      for (const kind of KINDS) {
        const due = byScope.get(path)?.filter((entry) => entry[1] === kind) ?? [];
        const items = byName<{ name: string }>(due.length ? scope[kind] : []);
        const staying = new Set(items.keys());
        for (const [, , given] of due) staying.delete(given);
        for (const [, , given, original] of due) {
          const item = items.get(given);
          if (item && staying.has(original))
            context.stale(path + segment(given), `its old name ${original} is taken`);
          else if (item) item.name = original;
          staying.add(item?.name ?? given);
        }
      }
      for (const child of scope.children) restore(child, `${path}${segment(child.name)}/`);
    };
    restore(root, "/");
  },
};
