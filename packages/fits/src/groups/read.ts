// Random groups as a table: a row per group, a column per parameter, and one for the arrays (FITS 4.0, section 6).
import {
  type Attribute,
  createVariable,
  type Dimension,
  Namespace,
  storedArrayReader,
  type TableParts,
  textAttribute,
  type Variable,
} from "@sciconv/model/internal";
import { PRIMARY } from "../hdu/names.ts";
import type { StoredHdu } from "../hdu/structure.ts";
import { KIND_OF_BITPIX } from "../image/bitpix.ts";
import { flipSigns, IMAGE_KEYWORDS, isShifted, type PackingKeywords, readPacking } from "../packing.ts";
import { cellAxes, MAX_COLUMNS } from "../table/columns.ts";
import { ARRAY_COLUMN, NAME_ATTRIBUTE, parameterKeywords, sumReader } from "./parameters.ts";

export function readGroups(hdu: StoredHdu): TableParts {
  const { header, pcount, gcount, source, dataOffset } = hdu;
  if (pcount > MAX_COLUMNS)
    throw header.damaged(`there cannot be ${pcount} parameters`, header.find("PCOUNT"));
  header.claim("GROUPS");
  const itemBytes = Math.abs(hdu.bitpix) / 8;
  const records = { offset: dataOffset, bytes: gcount && hdu.dataBytes / gcount };
  const stated = Array.from({ length: pcount }, (_, index) => header.text(`PTYPE${index + 1}`) ?? "");
  const names = new Namespace([ARRAY_COLUMN]);
  const rows: Dimension = { name: new Namespace(stated).claim("group"), size: gcount, anonymous: true };

  const column = (
    name: string,
    position: number,
    cell: Dimension[],
    keywords: PackingKeywords,
    attributes: Map<string, Attribute>,
  ): Variable => {
    const type = readPacking(
      header,
      keywords,
      { kind: KIND_OF_BITPIX.get(hdu.bitpix) ?? "uint8" },
      attributes,
    );
    const dimensions = [rows, ...cell];
    const offset = dataOffset + position * itemBytes;
    const stored = storedArrayReader({
      source,
      place: header.place,
      offset,
      shape: dimensions.map(({ size }) => size),
      itemBytes,
      order: "big",
      records,
    });
    return createVariable({
      name,
      type,
      dimensions,
      attributes,
      reader: isShifted(type.kind) ? flipSigns(stored, type.kind) : stored,
    });
  };

  const positionsOf = (name: string): number[] =>
    stated.flatMap((other, index) => (name && other === name ? index : []));
  for (const name of stated) if (positionsOf(name).length > 1) names.reserve(name);
  const given = names.claimAll(
    stated.map((name, index) =>
      positionsOf(name).length > 1
        ? `${name}_${positionsOf(name).indexOf(index) + 1}`
        : name || `par${index + 1}`,
    ),
  );
  const parameters = given.map((name, index) => {
    const attributes = new Map<string, Attribute>();
    if (name !== stated[index]) attributes.set(NAME_ATTRIBUTE, textAttribute(stated[index]));
    header.claim(`PTYPE${index + 1}`, { spelled: !stated[index] });
    return column(name, index, [], parameterKeywords(index + 1), attributes);
  });
  const withSums = parameters.flatMap((parameter, index) => {
    const positions = positionsOf(stated[index]);
    if (positions.length < 2 || positions.at(-1) !== index || stated[index] === ARRAY_COLUMN)
      return parameter;
    const reader = sumReader(positions.map((position) => parameters[position]));
    return [
      parameter,
      createVariable({
        name: stated[index],
        type: { kind: "float64" },
        dimensions: [rows],
        attributes: new Map(),
        reader,
      }),
    ];
  });
  const cell = cellAxes(`${ARRAY_COLUMN}_dim`, hdu.axes.slice(1).reverse(), names);
  const arrays = column(ARRAY_COLUMN, pcount, cell, IMAGE_KEYWORDS, new Map());
  return {
    name: PRIMARY,
    rows,
    dimensions: [rows, ...cell],
    columns: [...withSums, arrays],
    attributes: new Map(),
  };
}
