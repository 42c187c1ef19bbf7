// Which of the model's types each HDF5 datatype is.

import {
  Batch,
  type Block,
  type IntegerKind,
  Namespace,
  numbersOf,
  packed,
  packedBlock,
  product,
  settleAll,
} from "@sciconv/model/internal";
import type { Datatype, StoredMember } from "../message/datatype.ts";
import { sameType } from "../message/datatype.ts";
import { asStored, type Decoder, type Stored, type Surroundings } from "./decoder.ts";
import { raggedDecoder, textDecoder } from "./lists.ts";
import { floatDecoder, integerDecoder } from "./numbers.ts";
import { referenceDecoder } from "./references.ts";
import { CHARACTERS, stringDecoder } from "./strings.ts";

type Of<Class> = Extract<Datatype, { class: Class }>;

/** A boolean that is neither of its labels. */
const UNDEFINED = -1;

function opaqueDecoder(size: number): Decoder {
  return { type: { kind: "opaque", size }, shape: [], decode: (stored) => asStored(stored, size, "little") };
}

function tooWide({ size }: Datatype, { warn }: Surroundings): Decoder {
  warn(`its numbers of ${size} bytes fit no type, and are read as bytes`);
  return opaqueDecoder(size);
}

function arrayDecoder(shape: readonly number[], base: Decoder, baseBytes: number): Decoder {
  const each = product(shape);
  return {
    type: base.type,
    shape: [...shape, ...base.shape],
    decode(stored, batch) {
      const bytes = packed(asStored(stored, each * baseBytes, "little"), batch);
      return base.decode({ bytes, count: stored.count * each, stride: baseBytes }, batch);
    },
  };
}

function enumDecoder(type: Of<"enum">, surroundings: Surroundings): Decoder {
  const { names, values, size } = type;
  const base = integerDecoder(type.base);
  if (!base) return tooWide(type, surroundings);
  const kind = base.type.kind as IntegerKind;
  const batch = new Batch();
  const numbers = numbersOf(
    base.decode({ bytes: values, count: names.length, stride: size }, batch) as Block,
    kind,
    batch,
  );
  const labels = new Map(names.map((name, index) => [name, BigInt(numbers[index])]));
  // This is how h5py stores booleans. To netCDF it is an enum like any other, which may have a fill value.
  const isBoolean =
    size === 1 && labels.size === 2 && labels.get("FALSE") === 0n && labels.get("TRUE") === 1n;
  if (!isBoolean || surroundings.variant === "netcdf4")
    return { ...base, type: { kind: "enum", base: kind, labels } };
  const decode = (stored: Stored, within: Batch): Block => {
    const bytes = packed(asStored(stored, 1, "little"), within);
    return packedBlock(
      bytes.map((byte) => (byte > 1 ? UNDEFINED : byte)),
      "little",
    );
  };
  return { type: { kind: "boolean" }, shape: [], decode };
}

function complexDecoder(part: Datatype, surroundings: Surroundings): Decoder {
  const pair = arrayDecoder([2], decoderFor(part, surroundings), part.size);
  const { kind } = pair.type;
  return kind === "float32" || kind === "float64"
    ? { ...pair, type: { kind: "complex", part: kind }, shape: [] }
    : pair;
}

/** The type of both parts, if a compound is how h5py stores complex numbers. */
function complexPart({ members, size }: Of<"compound">): Datatype | undefined {
  const [real, imaginary] = members;
  const isPair =
    members.length === 2 &&
    real.name === "r" &&
    imaginary.name === "i" &&
    real.type.class === "float" &&
    real.type.size >= 4 &&
    imaginary.offset === real.type.size &&
    size === 2 * real.type.size &&
    sameType(real.type, imaginary.type);
  return isPair ? real.type : undefined;
}

/** The members of a compound that is not a complex number, each decoded from the whole element. */
export function memberDecoders(
  type: Datatype,
  surroundings: Surroundings,
): [name: string, decoder: Decoder][] | undefined {
  if (type.class !== "compound" || complexPart(type)) return undefined;
  const names = new Namespace().claimAll(type.members.map(({ name }) => name));
  return type.members.map(({ offset, type: own }: StoredMember, index) => {
    const decoder = decoderFor(own, surroundings);
    const decode: Decoder["decode"] = (stored, batch) =>
      decoder.decode({ ...stored, bytes: stored.bytes.subarray(offset) }, batch);
    return [names[index], { ...decoder, decode }];
  });
}

function compoundDecoder(type: Of<"compound">, surroundings: Surroundings): Decoder {
  const members = memberDecoders(type, surroundings);
  if (!members) return complexDecoder(type.members[0].type, surroundings);
  return {
    type: {
      kind: "compound",
      members: members.map(([name, { type: own, shape }]) => ({
        name,
        type: own,
        ...(shape.length > 0 && { shape }),
      })),
    },
    shape: [],
    decode: async (stored, batch) => ({
      form: "members",
      members: await settleAll(members.map(async ([, { decode }]) => decode(stored, batch))),
    }),
  };
}

export function decoderFor(type: Datatype, surroundings: Surroundings): Decoder {
  switch (type.class) {
    case "integer":
      return integerDecoder(type) ?? tooWide(type, surroundings);
    case "float":
      return floatDecoder(type) ?? tooWide(type, surroundings);
    case "string": {
      // Elsewhere a string of one byte is just that.
      const isNetcdf = type.padding === "terminated" || surroundings.variant === "netcdf4";
      return type.size === 1 && isNetcdf ? CHARACTERS : stringDecoder(type.size, type.padding, surroundings);
    }
    case "opaque":
      // h5py tags what it stores as opaque with its numpy type.
      return type.tag === `NUMPY:|S${type.size}`
        ? stringDecoder(type.size, "nul", surroundings)
        : opaqueDecoder(type.size);
    case "compound":
      return compoundDecoder(type, surroundings);
    case "complex":
      return complexDecoder(type.base, surroundings);
    case "reference":
      return referenceDecoder(type.to, type.size, surroundings);
    case "enum":
      return enumDecoder(type, surroundings);
    case "variable":
      return type.isText
        ? textDecoder(surroundings)
        : raggedDecoder(decoderFor(type.base, surroundings), type.base.size, surroundings);
    case "array":
      return arrayDecoder(type.shape, decoderFor(type.base, surroundings), type.base.size);
  }
}
