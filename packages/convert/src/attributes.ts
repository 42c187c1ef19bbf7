// Reading and editing the attributes of a draft.
import { type Attribute, scalarsOf, textOf } from "@sciconv/model/internal";
import type { Field, Node } from "./draft.ts";

/** Without blanks around it, and empty if it is absent or no text. */
export function textIn({ attributes }: Node, name: string): string {
  return textOf(attributes.get(name))?.trim() ?? "";
}

export function numberIn({ attributes }: Node, name: string, absent: number): number {
  return Number(scalarsOf(attributes.get(name))[0] ?? absent);
}

/** Sets those of `attributes` that the variable lacks, and returns their names. */
export function addAttributes(
  variable: Field,
  attributes: Readonly<Record<string, Attribute | undefined>>,
): string[] {
  return Object.entries(attributes).flatMap(([name, attribute]) => {
    if (!attribute || variable.attributes.has(name)) return [];
    variable.attributes.set(name, attribute);
    return name;
  });
}

export function removeAttributes(variable: Field, names: readonly string[] = []): void {
  for (const name of names) variable.attributes.delete(name);
}

/** Renames attributes without changing their order. */
export function renameAttributes(node: Node, names: ReadonlyMap<string, string>): void {
  node.attributes = new Map(
    [...node.attributes].map(([name, attribute]) => [names.get(name) ?? name, attribute]),
  );
}

/** The name that an attribute has now, if a tool may have put it in capitals. */
export function nameAsFound({ attributes }: Node, name: string): string {
  return attributes.has(name) ? name : name.toUpperCase();
}
