// Reduces attributes to what every target starts from: text, or a flat list of numbers.

import {
  type Attribute,
  product,
  scalarsOf,
  textAttribute,
  textOf,
  typeName,
  wordKind,
} from "@sciconv/model/internal";
import * as z from "zod/mini";
import { byPath, ownersOf } from "../../draft.ts";
import { type Pass, size } from "../pass.ts";
import { enumOver, storedLabels, storeLabels } from "../types/flags.ts";
import { fromJson, storedType, storeType } from "./structured.ts";

/** Residue is not trusted to ask for wider strings than this. */
const MAX_WIDTH = 1 << 16;

const original = z.object({
  shape: z.optional(z.array(size)),
  /** The size of its strings, if that was fixed. */
  width: z.optional(size.check(z.lte(MAX_WIDTH))),
  /** What the numbers stood for. */
  kind: z.optional(z.enum(["boolean", "complex"])),
  labels: z.optional(storedLabels),
  /** What its JSON text stands for. */
  type: z.optional(storedType),
});

type Original = z.infer<typeof original>;

const note = z.tuple([z.string(), z.array(z.tuple([z.string(), original]))]);

interface Rules {
  /** Whether the target stores this `shape`, width or type. */
  keepsForm(attribute: Attribute): boolean;
  /** The target's own kind of origin. */
  readonly home: string | undefined;
}

function reduce({ shape, ...attribute }: Attribute): [Attribute, Original] {
  const { type, value } = attribute;
  const axes = shape && [...shape];
  if (value === null) return [{ type: { kind: "text" }, value }, {}];
  if (type.kind === "text")
    return [
      { ...attribute, type: { kind: "text" } },
      { shape: axes, width: type.width && type.width <= MAX_WIDTH ? type.width : undefined },
    ];
  const numbers: Attribute = { type: { kind: wordKind(type) }, value };
  if (type.kind === "enum") return [numbers, { shape: axes, labels: storeLabels(type.labels) }];
  // One boolean or complex number is something that targets have their own ways with.
  const isList =
    ArrayBuffer.isView(value) && (type.kind === "boolean" || (type.kind === "complex" && value.length !== 2));
  return isList
    ? [numbers, { shape: axes, kind: type.kind as Original["kind"] }]
    : [attribute, { shape: axes }];
}

/** As much of the original as still fits what an edit may have left. */
function restore(visible: Attribute, { shape, width, kind, labels }: Original): Attribute {
  const word = visible.type.kind;
  const numbers = scalarsOf(visible);
  const enumerated = labels && enumOver(word, labels);
  let { type } = visible;
  if (width && word === "text") type = { kind: word, width };
  else if (enumerated) type = enumerated;
  else if (
    kind === "boolean" &&
    word === "int8" &&
    numbers.length !== 1 &&
    numbers.every((bit) => bit === 0 || bit === 1)
  )
    type = { kind };
  else if (kind === "complex" && (word === "float32" || word === "float64") && numbers.length % 2 === 0)
    type = { kind, part: word };
  const { value } = visible;
  const length = typeof value === "object" && value !== null ? value.length : 1;
  const fits = shape && value !== null && product(shape) * (type.kind === "complex" ? 2 : 1) === length;
  return { ...visible, type, ...(fits && { shape }) };
}

export const attributeTypes: Pass<z.infer<typeof note>, Rules> = {
  name: "attribute-types",
  note,

  lower(root, { keepsForm, home }, { report }) {
    return ownersOf(root).flatMap(({ node, path }): z.infer<typeof note>[] => {
      const originals: [string, Original][] = [];
      for (const [name, attribute] of node.attributes) {
        if (attribute.values) {
          if (keepsForm(attribute)) continue;
          node.attributes.set(name, textAttribute(String(attribute.value)));
          originals.push([
            name,
            { shape: attribute.shape && [...attribute.shape], type: storeType(attribute.type) },
          ]);
          // Where the data is at home, nothing is left to convert back to.
          const kind = home !== undefined && root.origin?.format === home ? "lost" : "changed";
          report(
            kind,
            path,
            `its attribute ${name}, of type ${typeName(attribute.type)}, is written as JSON text`,
          );
          continue;
        }
        const [plain, was] = reduce(attribute);
        const formed = restore(plain, { shape: was.shape, width: was.width });
        const keeps = (was.shape ?? was.width) !== undefined && keepsForm(formed);
        node.attributes.set(name, keeps ? formed : plain);
        const noted = keeps ? { kind: was.kind, labels: was.labels } : was;
        if (Object.values(noted).some(Boolean)) originals.push([name, noted]);
        if (was.kind || was.labels || (!keeps && (was.shape?.length ?? 0) > 1))
          report("changed", path, `its attribute ${name} is a plain list of ${typeName(plain.type)}`);
      }
      return originals.length > 0 ? [[path, originals]] : [];
    });
  },

  raise(root, notes, { stale }) {
    const owners = byPath(ownersOf(root));
    for (const [path, originals] of notes) {
      const attributes = owners.get(path)?.node.attributes;
      for (const [name, was] of originals) {
        const visible = attributes?.get(name);
        if (!visible) continue;
        const restored = was.type
          ? fromJson(textOf(visible) ?? "", was.type, was.shape)
          : restore(visible, was);
        if (restored) attributes?.set(name, restored);
        else stale(path, `its attribute ${name} no longer spells values of its type`);
      }
    }
  },
};
