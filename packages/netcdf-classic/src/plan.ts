// From a dataset to the header that describes it, refusing what the variant cannot hold.
import {
  type Attributes,
  attributeBytes,
  attributeTypeAfter,
  type Dataset,
  type Dimension,
  decodeCell,
  fromBase64,
  legalName,
  markedUnsigned,
  misfit,
  type NcType,
  reinterpreted,
  typeName,
  UnsupportedError,
  type Variable,
} from "@sciconv/model/internal";
import { MAX_RANK } from "./header/decode.ts";
import { encodeHeader } from "./header/encode.ts";
import {
  type Header,
  type HeaderAttribute,
  type HeaderVariable,
  namedItems,
  padded,
} from "./header/header.ts";
import { exceededLimit, layoutOf } from "./layout.ts";
import { isNcType } from "./nc-type.ts";
import type { Notes } from "./notes.ts";
import { type NetcdfVariant, VARIANTS } from "./variant.ts";

interface Plan {
  readonly header: Header & { readonly records: number };
  /** Where the data ends. */
  readonly end: number;
}

function checkNames(what: string, items: readonly { name: string }[]): void {
  const seen = new Set<string>();
  for (const { name } of items) {
    if (legalName(name) !== name)
      throw misfit(`${what} ${JSON.stringify(name)}`, "netCDF does not allow this name");
    if (seen.has(name)) throw misfit(`${what} ${name}`, "the name is used twice");
    seen.add(name);
  }
}

function headerAttributes(
  attributes: Attributes,
  owner: string,
  variant: NetcdfVariant,
  storedType: (name: string, kind: string) => string = (_name, kind) => kind,
): HeaderAttribute[] {
  const stored = [...attributes].map(([name, attribute]): HeaderAttribute => {
    const type = typeof attribute.value === "string" ? "char" : storedType(name, attribute.type.kind);
    if (!isNcType(type, variant)) {
      throw misfit(
        `attribute ${name} of ${owner}`,
        `${VARIANTS[variant].label} cannot hold this ${typeName(attribute.type)} value`,
      );
    }
    return { name, type, bytes: attributeBytes(attribute) };
  });
  checkNames("attribute", stored);
  return stored;
}

function headerVariable(
  variable: Variable,
  ids: ReadonlyMap<Dimension, number>,
  variant: NetcdfVariant,
  native: boolean,
): HeaderVariable {
  const { name, attributes, dimensions } = variable;
  const { kind } = variable.type;
  const place = `variable ${name}`;
  const signed = kind.startsWith("uint") && markedUnsigned(attributes) && !native;
  const type = signed ? reinterpreted(kind as NcType) : kind;
  if (!isNcType(type, variant))
    throw misfit(place, `${VARIANTS[variant].label} has no type ${typeName(variable.type)}`);
  if (dimensions.length > MAX_RANK) throw misfit(place, `netCDF allows ${MAX_RANK} dimensions`);
  const dimensionIds = dimensions.map((dimension, axis) => {
    const id = ids.get(dimension);
    if (id === undefined) throw misfit(place, `the dataset does not declare its dimension ${dimension.name}`);
    if (axis > 0 && dimension.unlimited) throw misfit(place, "only its first dimension may be unlimited");
    return id;
  });
  const stored = headerAttributes(attributes, place, variant, (key, from) =>
    attributeTypeAfter(key, from, kind, type),
  );
  return { name, dimensionIds, attributes: stored, type, vsize: 0, begin: 0 };
}

function describe(dataset: Dataset, variant: NetcdfVariant, notes: Notes | undefined): Plan["header"] {
  const nested = dataset.tables[0] ?? dataset.groups[0];
  if (nested) throw misfit(nested.name, "netCDF classic has no tables or groups");
  checkNames("dimension", dataset.dimensions);
  checkNames("variable", dataset.variables);
  const record = dataset.dimensions.find(({ unlimited }) => unlimited);
  const dimensions = dataset.dimensions.map((dimension) => {
    if (dimension !== record && (dimension.unlimited || dimension.size === 0)) {
      throw misfit(
        `dimension ${dimension.name}`,
        "netCDF classic has one unlimited dimension, and only that may be empty",
      );
    }
    return { name: dimension.name, length: dimension === record ? 0 : dimension.size };
  });
  const ids = new Map(dataset.dimensions.map((dimension, id) => [dimension, id]));
  const native = new Set(variant === "cdf5" ? notes?.storedUnsigned : []);
  return {
    variant,
    records: record?.size ?? 0,
    dimensions,
    attributes: headerAttributes(dataset.attributes, "the dataset", variant),
    variables: dataset.variables.map((variable) =>
      headerVariable(variable, ids, variant, native.has(variable.name)),
    ),
  };
}

function respell(header: Header, notes: Notes): void {
  const spellings = new Map(notes.spellings);
  for (const [key, item] of namedItems(header)) {
    const spelling = fromBase64(spellings.get(key) ?? "");
    if (decodeCell(spelling) === item.name) item.spelling = spelling;
  }
}

export function planFile(dataset: Dataset, variant: NetcdfVariant, notes: Notes | undefined): Plan {
  const unplaced = describe(dataset, variant, notes);
  if (notes?.spellings) respell(unplaced, notes);
  const { fixed, perRecord, recordBytes } = layoutOf(unplaced);
  const gaps = new Map(notes?.gaps);
  const exactSize = new Set(notes?.exactSize);
  const variables = [...unplaced.variables];
  let end = encodeHeader(unplaced).length;
  const sections = [...fixed, ...perRecord];
  for (const [position, { variable, index, bytes, padding }] of sections.entries()) {
    // There is no room for a gap inside a record.
    if (position <= fixed.length) end += gaps.get(variable.name)?.[0] ?? 0;
    variables[index] = {
      ...variable,
      vsize: exactSize.has(variable.name) ? bytes : padded(bytes),
      begin: end,
    };
    end += bytes + padding;
  }
  const header = { ...unplaced, variables };
  const limit = exceededLimit(header, header.records);
  if (limit) {
    const hint = variant === "cdf5" ? undefined : "CDF-5 has no such limit: use --to cdf5.";
    throw new UnsupportedError(limit.reason, { place: limit.place, hint });
  }
  return { header, end: end + (header.records - 1) * recordBytes };
}

/** CDF-2 if everything fits it as it is, else CDF-5. */
export function plainestVariant(dataset: Dataset): NetcdfVariant {
  try {
    planFile(dataset, "cdf2", undefined);
    return "cdf2";
  } catch (error) {
    if (error instanceof UnsupportedError) return "cdf5";
    throw error;
  }
}
