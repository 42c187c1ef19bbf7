import { type Attribute, attributeText } from "@sciconv/model/internal";
import type { Node } from "../draft.ts";
import type { Pairs } from "./pairs.ts";
import { inEach, typeText } from "./structure.ts";
import { excerpts } from "./text.ts";
import type { Difference } from "./types.ts";

/** The width of text, and whether one value is a list of one, are matters of storage. */
function formOf({ type, shape = [] }: Attribute): string {
  return (type.kind === "text" ? "text" : typeText(type)) + (shape.length > 1 ? `[${shape.join(", ")}]` : "");
}

function howDifferent(a: Attribute | undefined, b: Attribute | undefined): string | undefined {
  if (!a || !b) return `is only in ${a ? "A" : "B"}`;
  if (a.value === null && b.value === null) return undefined;
  const [first, second] = [attributeText(a), attributeText(b)];
  if (first !== second) return `is ${inEach(...excerpts(first, second))}`;
  return formOf(a) === formOf(b) ? undefined : `has the type ${inEach(formOf(a), formOf(b))}`;
}

function between(path: string, a: Node | undefined, b: Node | undefined): Difference[] {
  if (!a || !b) return [];
  return [...new Set([...a.attributes.keys(), ...b.attributes.keys()])].flatMap((name): Difference[] => {
    const how = howDifferent(a.attributes.get(name), b.attributes.get(name));
    return how ? [{ kind: "attribute", path, message: `the attribute ${name} ${how}` }] : [];
  });
}

export function attributeDifferences({ scopes, variables }: Pairs): Difference[] {
  return [
    ...scopes.flatMap(({ path, a, b }) => between(path, a?.item, b?.item)),
    ...variables.flatMap(({ path, a, b }) => between(path, a?.variable, b?.variable)),
  ];
}
