// The compound attributes that h5wasm can declare: those of plain numbers, short ASCII strings and other such compounds.
import {
  asFixed,
  type Block,
  type CompoundValues,
  copyRuns,
  type DataType,
  elementsOf,
  isInteger,
  isNumeric,
  type MemberBlock,
  type Values,
} from "@sciconv/model/internal";
import { sizeOf } from "./datatypes.ts";
import { declared } from "./h5wasm.ts";

export function isDeclarable(type: DataType, values: Values | undefined): boolean {
  // Its strings need room for a NUL.
  if (type.kind === "text")
    return (
      (values as string[]).every((text) => text.length < (type.width ?? 0) && /^[ -~]*$/.test(text)) &&
      !type.padding &&
      type.width !== undefined
    );
  if (type.kind !== "compound") return isNumeric(type.kind) && type.kind !== "float16";
  return (
    type.members.length > 0 &&
    type.members.every(
      ({ name, type: own, shape }) =>
        /^[^\0\p{Cs}]+$/u.test(name) &&
        !shape?.length &&
        isDeclarable(own, (values as CompoundValues).members.get(name)),
    )
  );
}

/** A declaration of any type that `isDeclarable` allows. */
export function declarationOf(
  type: DataType,
  shape: readonly number[],
  more: object = {},
): ReturnType<typeof declared> {
  const size = sizeOf(type);
  if (type.kind === "text") return declared("string", size, shape, { cset: 0, ...more });
  if (type.kind !== "compound")
    return declared(isInteger(type.kind) ? "integer" : "float", size, shape, {
      signed: type.kind.startsWith("int"),
      ...more,
    });
  let end = 0;
  const members = type.members.map(({ name, type: own }) => {
    end += sizeOf(own);
    return declarationOf(own, [], { name, offset: end - sizeOf(own) });
  });
  return declared("compound", size, shape, { compound_type: { nmembers: members.length, members }, ...more });
}

/** The elements side by side, packed. */
export function compoundBytes(type: DataType, values: Values): Uint8Array {
  const { block, count } = elementsOf(type, values);
  const bytes = new Uint8Array(count * sizeOf(type));
  let offset = 0;
  const place = (part: DataType, elements: Block): void => {
    if (part.kind === "compound") {
      for (const [at, member] of part.members.entries())
        place(member.type, (elements as MemberBlock).members[at]);
      return;
    }
    const size = sizeOf(part);
    copyRuns(bytes.subarray(offset), sizeOf(type), asFixed(elements).bytes, size, size, count);
    offset += size;
  };
  place(type, block);
  return bytes;
}
