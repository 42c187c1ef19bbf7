import { openWith } from "@sciconv/codecs";
import {
  type Attribute,
  type Attributes,
  attributeFromBytes,
  attributeTypeAfter,
  createDataset,
  createVariable,
  type Dataset,
  DEFAULT_FILL,
  type Dimension,
  decodeUtf8,
  exactly,
  guardOf,
  type Input,
  lazyOrigin,
  markedUnsigned,
  Namespace,
  type NcType,
  type OpenOptions,
  type OpenSource,
  readUpTo,
  reinterpreted,
  type SciconvError,
  scalarsOf,
  storedArrayReader,
  type Variable,
  WarningLog,
  wrongFormat,
} from "@sciconv/model/internal";
import { checkLength, checkUncounted, countRecords, misplacedVariables } from "./extents.ts";
import { readHeader } from "./header/decode.ts";
import type { HeaderAttribute, HeaderVariable } from "./header/header.ts";
import { layoutOf } from "./layout.ts";
import { sizeOfType } from "./nc-type.ts";
import { NETCDF_ORIGIN, type StoredFile, takeNotes } from "./notes.ts";
import { type NetcdfVariant, variantOf } from "./variant.ts";

/** A netCDF classic file, whose `format` is its variant. */
export interface NetcdfFile extends Dataset {
  readonly format: NetcdfVariant;
}

/** Opens a CDF-1, CDF-2 or CDF-5 file, also inside gzip or bzip2. Only the header is read. */
export function openNetcdf(input: Input, options: OpenOptions = {}): Promise<NetcdfFile> {
  return openWith(input, options, (source) => readNetcdf(source, options.signal));
}

export async function readNetcdf(source: OpenSource, signal?: AbortSignal): Promise<NetcdfFile> {
  const variant = variantOf(await readUpTo(source, 0, 4, signal));
  if (!variant) throw await wrongFormat(source, "a netCDF classic file");
  const warnings = new WarningLog();
  const { header, headerBytes } = await readHeader(source, variant, warnings, signal);
  const described = { source, header, headerBytes, layout: layoutOf(header), warnings };
  const file: StoredFile = { ...described, records: countRecords(described) };
  const cut = checkLength(file);
  await checkUncounted(file, signal);
  const misplaced = misplacedVariables(file);

  const dimensions = withUniqueNames(header.dimensions, "dimension", "/", warnings).map(
    ({ name, length }): Dimension =>
      length ? { name, size: length } : { name, size: file.records, unlimited: true },
  );
  const variables = withUniqueNames(header.variables, "variable", "/", warnings).map((variable, index) =>
    variableOf(variable, dimensions, file, misplaced.get(index)),
  );
  const dataset = createDataset({
    dimensions,
    variables,
    tables: [],
    groups: [],
    attributes: attributesOf(header.attributes, "/", warnings),
    origin: lazyOrigin(NETCDF_ORIGIN, (within) => takeNotes(file, within)),
    file: source.name,
    guard: guardOf(source),
    warnings: warnings.entries,
    refused: [
      ...cut,
      ...[...misplaced].map(([index, error]) => ({ path: `/${variables[index].name}`, error })),
    ],
    close: () => source.close(),
  });
  return { ...dataset, format: variant };
}

function withUniqueNames<T extends { name: string }>(
  items: readonly T[],
  what: string,
  path: string,
  warnings: WarningLog,
): T[] {
  const names = new Namespace().claimAll(items.map(({ name }) => name));
  return items.map((item, index) => {
    if (names[index] === item.name) return item;
    warnings.add(path, `a second ${what} is named ${item.name}; it is read as ${names[index]}`);
    return { ...item, name: names[index] };
  });
}

function attributesOf(stored: readonly HeaderAttribute[], path: string, warnings: WarningLog): Attributes {
  const entry = ({ name, type, bytes }: HeaderAttribute): [string, Attribute] => {
    if (type === "char" && decodeUtf8(bytes) === undefined) {
      warnings.add(path, `attribute ${name} is not UTF-8; it is shown as Latin-1 and its bytes are kept`);
    }
    return [name, attributeFromBytes(type === "char" ? "text" : type, bytes)];
  };
  return new Map(withUniqueNames(stored, "attribute", path, warnings).map(entry));
}

function variableOf(
  stored: HeaderVariable,
  all: readonly Dimension[],
  file: StoredFile,
  damage?: SciconvError,
): Variable {
  const { name } = stored;
  const { source, layout, warnings } = file;
  const path = `/${name}`;
  let attributes = attributesOf(stored.attributes, path, warnings);
  const fill = stored.attributes.find((attribute) => attribute.name === "_FillValue");
  if (fill && fill.type !== stored.type) {
    warnings.add(path, `its _FillValue is of type ${fill.type}, but the variable is ${stored.type}`);
  }
  const kind =
    stored.type.startsWith("int") && markedUnsigned(attributes) ? reinterpreted(stored.type) : stored.type;
  if (kind !== stored.type) {
    const retype = (it: HeaderAttribute): HeaderAttribute => ({
      ...it,
      type: attributeTypeAfter(it.name, it.type, stored.type, kind) as NcType,
    });
    attributes = attributesOf(stored.attributes.map(retype), path, warnings);
  }
  const inexact = scalarsOf(attributes.get("missing_value")).find(
    (marker) => kind !== "char" && exactly(kind, marker) === undefined,
  );
  if (inexact !== undefined && !Number.isNaN(inexact)) {
    warnings.add(
      path,
      `its missing_value ${inexact} is not exactly a ${kind}, so readers differ on whether to mask it; it is carried as data`,
    );
  }
  const dimensions = stored.dimensionIds.map((id) => all[id]);
  const itemBytes = sizeOfType(kind);
  const reader = storedArrayReader({
    source,
    place: `variable ${name}`,
    offset: stored.begin,
    shape: dimensions.map(({ size }) => size),
    itemBytes,
    order: "big",
    records: dimensions[0]?.unlimited ? { offset: layout.recordStart, bytes: layout.recordBytes } : undefined,
  });
  return createVariable({
    name,
    type: { kind },
    dimensions,
    attributes,
    // Bytes have too few values to give one up by default.
    defaultFill: itemBytes > 1 && kind === stored.type ? DEFAULT_FILL[kind] : undefined,
    reader: damage ? { read: () => Promise.reject(damage) } : reader,
  });
}
