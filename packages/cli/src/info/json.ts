// The shape of `info --json`. Scripts rely on it: add members, never change them.
import type { Attribute, Attributes, Dataset, Dimension, Group, Table, Variable } from "@sciconv/convert";
import { formatNumber, type Scalar, typeName, wordKind } from "@sciconv/model/internal";
import type { Found } from "@sciconv/view/info";

type Json = string | number | boolean | null | undefined | readonly Json[] | { readonly [key: string]: Json };

function describeValue({ type, value }: Attribute): Json {
  // Numbers that a JSON parser would round or refuse are given as strings.
  const number = (scalar: Scalar): Json => {
    const text = formatNumber(wordKind(type), scalar);
    return (typeof scalar === "bigint" ? Number.isSafeInteger(Number(scalar)) : Number.isFinite(scalar))
      ? Number(text)
      : text;
  };
  if (typeof value === "number" || typeof value === "bigint") return number(value);
  return ArrayBuffer.isView(value) ? Array.from<Scalar>(value).map(number) : value;
}

function describeAttributes(attributes: Attributes): Json {
  return [...attributes].map(([name, attribute]) => ({
    name,
    type: typeName(attribute.type),
    value: describeValue(attribute),
    shape: attribute.shape,
  }));
}

function describeDimension({ name, size, unlimited = false }: Dimension): Json {
  return { name, size, unlimited };
}

function describeVariable({ name, type, dimensions, shape, attributes, storage }: Variable): Json {
  return {
    name,
    type: typeName(type),
    dimensions: dimensions.map((it) => it.name),
    shape,
    attributes: describeAttributes(attributes),
    storage: storage && { ...storage },
  };
}

function describeTable({ name, rows, attributes, dimensions, columns, storage }: Table): Json {
  return {
    name,
    rows: rows.size,
    attributes: describeAttributes(attributes),
    dimensions: dimensions.map(describeDimension),
    columns: columns.map(describeVariable),
    storage: storage && { ...storage },
  };
}

function describeContents(group: Group): { [key: string]: Json } {
  return {
    attributes: describeAttributes(group.attributes),
    dimensions: group.dimensions.map(describeDimension),
    variables: group.variables.map(describeVariable),
    tables: group.tables.map(describeTable),
    groups: group.groups.map((child) => ({ name: child.name, ...describeContents(child) })),
  };
}

export function describeDataset(dataset: Dataset): Json {
  return {
    file: dataset.file,
    format: dataset.format,
    ...describeContents(dataset),
    types: dataset.types?.map(({ path, type, attributes }) => ({
      path,
      type: typeName(type),
      attributes: describeAttributes(attributes),
    })),
    links: dataset.links?.map((link) => ({ ...link })),
    warnings: dataset.warnings.map(({ path, message }) => ({ path, message })),
    refused: dataset.refused.map(({ path, error }) => ({ path, message: error.reason })),
    storage: dataset.storage && { ...dataset.storage },
  };
}

/** One object, as it appears in the description of its dataset. */
export function describeObject(found: Found): Json {
  if ("variable" in found) return describeVariable(found.variable);
  return "table" in found
    ? describeTable(found.table)
    : { name: found.group.name, ...describeContents(found.group) };
}
