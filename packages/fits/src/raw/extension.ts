// Extensions of a type that we do not interpret (FITS 4.0, section 3.4), and special records (section 3.5),
// are carried as variables of bytes.
import {
  type Attribute,
  type ByteSource,
  misfit,
  type Namespace,
  product,
  readUpTo,
  storedArrayReader,
  textAttribute,
  textOf,
  type Variable,
  type VariableParts,
  writeArrays,
} from "@sciconv/model/internal";
import * as z from "zod/mini";
import { type HduPlan, identitySlots, mandatorySlots } from "../hdu/plan.ts";
import { KIND_OF_EXTENSION, type StoredHdu } from "../hdu/structure.ts";
import { integer } from "../header/card.ts";
import { allAttributeSlots, derived } from "../header/compose.ts";
import { BLOCK_BYTES } from "../header/read.ts";
import { KIND_OF_BITPIX } from "../image/bitpix.ts";
import type { Recalled } from "../notes.ts";

export const SPECIAL_RECORDS = "SPECIAL_RECORDS";

const size = /* @__PURE__ */ z.lazy(() => z.int().check(z.gte(0)));

// This is stored in residue: later versions must go on reading it.
export const rawNotes = /* @__PURE__ */ z.lazy(() =>
  z.object({
    bitpix: z.int().check(z.refine((bitpix) => KIND_OF_BITPIX.has(bitpix))),
    axes: z.array(size).check(z.maxLength(999)),
    pcount: size,
    gcount: size,
    /** The byte that filled the last block. */
    fill: size.check(z.lte(255)),
  }),
);

type RawNotes = z.infer<typeof rawNotes>;
type Bytes = Pick<VariableParts, "name" | "type" | "dimensions" | "attributes">;

export function bytesVariable(
  source: ByteSource,
  offset: number,
  length: number,
  name: string,
  names: Namespace,
): VariableParts {
  return {
    name,
    type: { kind: "uint8" },
    dimensions: [{ name: names.claim(`${name}_byte`), size: length, anonymous: true }],
    attributes: new Map(),
    reader: storedArrayReader({ source, place: name, offset, shape: [length], itemBytes: 1, order: "big" }),
  };
}

export function readExtension(hdu: StoredHdu, name: string, names: Namespace): VariableParts {
  const { header } = hdu;
  const type = header.text("XTENSION");
  if (!type) throw header.damaged("XTENSION does not name a type", header.find("XTENSION"));
  const attributes = new Map<string, Attribute>();
  header.claim("XTENSION", { as: [attributes, "XTENSION", textAttribute(type)] });
  header.distribute(attributes);
  return { ...bytesVariable(hdu.source, hdu.dataOffset, hdu.dataBytes, name, names), attributes };
}

export async function noteExtension(
  { bitpix, axes, pcount, gcount, ...hdu }: StoredHdu,
  signal?: AbortSignal,
): Promise<RawNotes> {
  const [fill = 0] =
    hdu.dataBytes % BLOCK_BYTES ? await readUpTo(hdu.source, hdu.dataOffset + hdu.dataBytes, 1, signal) : [];
  return { bitpix, axes: [...axes], pcount, gcount, fill };
}

function isBytes({ type, dimensions }: Bytes): boolean {
  return type.kind === "uint8" && dimensions.length === 1;
}

/** The type of extension that a variable's XTENSION attribute asks for, if it is one that holds bytes. */
export function extensionTypeOf(variable: Bytes): string | undefined {
  const type = textOf(variable.attributes.get("XTENSION"));
  return type && /^[!-&(-~][ -&(-~]{0,67}$/.test(type) && !KIND_OF_EXTENSION.has(type) && isBytes(variable)
    ? type
    : undefined;
}

export function isSpecialRecords(variable: Bytes): boolean {
  const length = variable.dimensions[0]?.size;
  return (
    variable.name === SPECIAL_RECORDS &&
    isBytes(variable) &&
    variable.attributes.size === 0 &&
    length > 0 &&
    length % BLOCK_BYTES === 0
  );
}

export function planExtension(variable: Variable, recalled: Recalled | undefined): HduPlan {
  const { name, shape } = variable;
  const place = `HDU ${name}`;
  const extension = extensionTypeOf(variable);
  if (!extension)
    throw misfit(place, "only a one-dimensional array of bytes can be an extension of another type");
  const [length] = shape;
  const sizeOf = (it: RawNotes): number =>
    (Math.abs(it.bitpix) / 8) * it.gcount * (it.pcount + (it.axes.length ? product(it.axes) : 0));
  const usual = {
    bitpix: 8,
    gcount: 1,
    fill: 0,
    ...(extension === "FOREIGN" ? { axes: [], pcount: length } : { axes: [length], pcount: 0 }),
  };
  const { bitpix, axes, pcount, gcount, fill } =
    recalled?.raw && sizeOf(recalled.raw) === length ? recalled.raw : usual;
  const context = { place, kind: { table: false, axes: axes.length }, memory: recalled?.memory };
  const attributes = new Map([...variable.attributes].filter(([key]) => key !== "XTENSION"));
  const slots = [
    ...mandatorySlots({
      extension,
      bitpix: derived("BITPIX", integer(bitpix)),
      axes: axes.map((axis) => [axis]),
      pcount,
      gcount,
    }),
    ...identitySlots(name, attributes, context),
    ...allAttributeSlots(attributes, context),
  ];
  return {
    context,
    recalled,
    slots,
    dataBytes: length,
    fill,
    writeData: (destination) => writeArrays([{ ...variable, offset: 0 }], destination),
  };
}
