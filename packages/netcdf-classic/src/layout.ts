// Where a header puts each variable's data.
import { DEFAULT_FILL, encodeNumbers, product } from "@sciconv/model/internal";
import { type Header, type HeaderVariable, padded } from "./header/header.ts";
import { sizeOfType } from "./nc-type.ts";
import { VARIANTS } from "./variant.ts";

export interface Slab {
  readonly variable: HeaderVariable;
  /** The variable's position in the header. */
  readonly index: number;
  /** Bytes of values: in all, or for a record variable, per record. */
  readonly bytes: number;
  readonly padding: number;
}

export interface Layout {
  readonly fixed: readonly Slab[];
  readonly perRecord: readonly Slab[];
  readonly recordBytes: number;
  /** Offset of the first record, if there are record variables. */
  readonly recordStart: number;
}

export function layoutOf(header: Header): Layout {
  const isRecord = ({ dimensionIds }: HeaderVariable): boolean =>
    header.dimensions[dimensionIds[0]]?.length === 0;
  // A lone record variable is packed with no padding between its records.
  const lone = header.variables.filter(isRecord).length === 1;
  const slabs = header.variables.map((variable, index): Slab => {
    const lengths = variable.dimensionIds.map((id) => header.dimensions[id].length || 1);
    const bytes = product(lengths) * sizeOfType(variable.type);
    return { variable, index, bytes, padding: lone && isRecord(variable) ? 0 : padded(bytes) - bytes };
  });
  const perRecord = slabs.filter(({ variable }) => isRecord(variable));
  return {
    fixed: slabs.filter(({ variable }) => !isRecord(variable)),
    perRecord,
    recordBytes: perRecord.reduce((total, slab) => total + slab.bytes + slab.padding, 0),
    recordStart: perRecord.reduce(
      (first, slab) => Math.min(first, slab.variable.begin),
      Number.POSITIVE_INFINITY,
    ),
  };
}

/** The fill values that the specification puts after a variable's data. */
export function standardPadding({ variable, padding }: Slab): Uint8Array {
  const { type, attributes } = variable;
  const size = sizeOfType(type);
  const own = attributes.find(
    (it) => it.name === "_FillValue" && it.type === type && it.bytes.length === size,
  );
  const fill = own?.bytes ?? encodeNumbers(type === "char" ? "uint8" : type, [DEFAULT_FILL[type]], "big");
  return Uint8Array.from({ length: padding }, (_, index) => fill[index % size]);
}

/** The first of its variant's size limits that a header exceeds. */
export function exceededLimit(
  header: Header,
  records: number,
): { place: string; reason: string } | undefined {
  const { label, maxDimension, maxOffset, maxVariableBytes } = VARIANTS[header.variant];
  for (const { name, length } of header.dimensions) {
    if ((length || records) > maxDimension) {
      return {
        place: `dimension ${name}`,
        reason: `its length ${length || records} exceeds ${label}'s ${maxDimension}`,
      };
    }
  }
  const { fixed, perRecord } = layoutOf(header);
  const slabs = [...fixed, ...perRecord];
  for (const slab of slabs) {
    const place = `variable ${slab.variable.name}`;
    if (slab.bytes > maxVariableBytes && (slab !== slabs.at(-1) || !Number.isSafeInteger(slab.bytes))) {
      return { place, reason: `its ${slab.bytes} bytes exceed the ${maxVariableBytes} of ${label}` };
    }
    if (slab.variable.begin > maxOffset) {
      return { place, reason: `it starts at byte ${slab.variable.begin}, beyond the reach of ${label}` };
    }
  }
  return undefined;
}
