// Changes an array's keywords so that they give the coordinates that an edit has left.
import { type Attribute, textOf, UnsupportedError } from "@sciconv/model/internal";
import type { Transform, WorldAxis } from "@sciconv/wcs/internal";
import { sizeIn } from "@sciconv/wcs/units";
import { numberIn } from "../../../attributes.ts";
import type { Field, Node } from "../../../draft.ts";
import { adjustKeywords, dropDescriptions, matrixElements } from "../../../transforms/keywords.ts";
import { type Lookups, setKeywords, tabularType } from "../keywords.ts";
import type { Line, Numbers } from "../values.ts";
import type { Described } from "./described.ts";

/** In an image, in a column's primary description, and in its alternates. */
const STEMS = [
  ["CTYPE", "CTYP", "CTY"],
  ["CUNIT", "CUNI", "CUN"],
  ["CRVAL", "CRVL", "CRV"],
  ["CDELT", "CDLT", "CDE"],
  ["CRPIX", "CRPX", "CRP"],
];
/** The spectral types that units tell. A velocity may be any of three. */
const TYPES_BY_UNITS = Object.entries({ FREQ: "Hz", WAVE: "m", WAVN: "m-1", ENER: "J" });
const IN_CELLS = /^\d+(C[A-Z]{2,3}|PC|CD)(_[A-Z])?$/;

function asKeyword(name: string): string | undefined {
  const [, i, j, own, letter = ""] = /^(\d)(\d?)([A-Z]+)(?:_([A-Z]))?$/.exec(name) ?? [];
  if (j) return /^(PC|CD)$/.test(own) ? `${own}${i}_${j}${letter}` : undefined;
  const stem = STEMS.find((forms) => forms[letter ? 2 : 1] === own)?.[0];
  return stem && stem + i + letter;
}

function asColumnAttribute(keyword: string): string | undefined {
  const [, own, i, j = "", letter] = /^([A-Z]+)(\d)(?:_(\d))?([A-Z]?)$/.exec(keyword) ?? [];
  const stem = j ? /^(PC|CD)$/.exec(own)?.[0] : STEMS.find(([long]) => long === own)?.[letter ? 2 : 1];
  return stem && i + j + stem + (letter && `_${letter}`);
}

/** Lets `change` edit the keywords in an image's form. If it throws an UnsupportedError, they stay as they were. */
function edit({ site: { variable }, header, form }: Described, change: (header: Node) => void): void {
  if (form === "list") throw new UnsupportedError("it is a pixel list");
  const inCells = form === "cells";
  const stored = [...(inCells ? variable : header).attributes];
  const odd = inCells && stored.find(([name]) => IN_CELLS.test(name) && !asKeyword(name));
  if (odd) throw new UnsupportedError(`sciconv cannot adjust ${odd[0]}`);
  const named = (
    entries: [string, Attribute][],
    rename: (name: string) => string | undefined,
  ): Map<string, Attribute> =>
    new Map(entries.map(([name, attribute]) => [(inCells && rename(name)) || name, attribute]));
  const draft = { name: header.name, attributes: named(stored, asKeyword) };
  change(draft);
  (inCells ? variable : header).attributes = named([...draft.attributes], asColumnAttribute);
}

/** The array now holds these of its former pixels, counted from 0. */
export function selectPixels(described: Described, axis: number, { first, step }: Line): void {
  edit(described, (header) =>
    adjustKeywords(header, axis + 1, described.axes[axis] ?? { name: "" }, { start: first, step }),
  );
}

/** Returns the axis's new type, if it is a spectral one that cannot have these units. */
export function setUnits(
  described: Described,
  axis: number,
  was: WorldAxis,
  units: string,
): string | undefined {
  const isOther = was.kind === "spectral" && sizeIn(units, units) && !sizeIn(was.units, units);
  const quantity = TYPES_BY_UNITS.find(([, base]) => sizeIn(base, units))?.[0] ?? "AXIS";
  const type = was.algorithm === "TAB" ? tabularType(quantity) : quantity;
  edit(described, ({ attributes }) => {
    setKeywords(attributes, [[`CUNIT${axis + 1}`, units]]);
    if (isOther) setKeywords(attributes, [[`CTYPE${axis + 1}`, type]]);
  });
  return isOther ? quantity : undefined;
}

/** A scale in the axis's type counts before TIMESYS. */
export function setTimeScale(described: Described, axis: number, scale: string): void {
  setKeywords(described.header.attributes, [["TIMESYS", scale]]);
  edit(described, ({ attributes }) => {
    const type = textOf(attributes.get(`CTYPE${axis + 1}`)) ?? "";
    setKeywords(attributes, [[`CTYPE${axis + 1}`, `TIME${/^.{4}(-...)$/.exec(type)?.[1] ?? ""}`]]);
  });
}

export function shiftReference(described: Described, axis: number, by: number): void {
  const keyword = `CRVAL${axis + 1}`;
  edit(described, (header) => setKeywords(header.attributes, [[keyword, numberIn(header, keyword, 0) + by]]));
}

/** Gives a world axis that depends on one pixel axis these values: a line, or else a table of them. */
export function replaceAxis(
  described: Described,
  { axes }: Transform,
  axis: number,
  values: Line | readonly [Field, Numbers, Lookups],
): void {
  const { pixelAxes, projected, algorithm, quantity, frame } = axes[axis];
  const regular = "step" in values;
  if (projected || pixelAxes.length !== 1) throw new UnsupportedError("it is tied to another axis");
  if (!regular && described.form === "cells") throw new UnsupportedError("it is no longer regular");
  const [i, j] = [axis + 1, pixelAxes[0] + 1];
  edit(described, (header) => {
    const { attributes } = header;
    const { first, step } = regular ? values : { first: 1, step: 1 };
    const elements = matrixElements(header, "");
    const form = elements.some((it) => it.form === "PC") ? "PC" : elements[0]?.form;
    const element = elements.find((it) => it.form === form && it.row === i && it.column === j)?.name;
    setKeywords(attributes, [
      [`CRVAL${i}`, first + (numberIn(header, `CRPIX${j}`, 0) - 1) * step],
      form === "CD"
        ? [element ?? `CD${i}_${j}`, step]
        : [`CDELT${i}`, step / numberIn(header, element ?? "", 1)],
    ]);
    if (regular && !algorithm) return;
    for (const name of [...attributes.keys()])
      if (new RegExp(`^P[VS]0*${i}_\\d+$`).test(name)) attributes.delete(name);
    setKeywords(attributes, [[`CTYPE${i}`, regular ? quantity : tabularType(quantity)]]);
    if (frame && !attributes.has("SPECSYS")) setKeywords(attributes, [["SPECSYS", frame]]);
    if (regular) return;
    const [table, column] = values[2].add(values[0], values[1]);
    setKeywords(attributes, [
      [`PS${i}_0`, table],
      [`PS${i}_1`, column],
    ]);
  });
}

/** For keywords that would be wrong. */
export function dropAll({ site: { variable }, header, form }: Described): void {
  if (form === "image") dropDescriptions(header);
  else
    for (const name of [...variable.attributes.keys()])
      if (IN_CELLS.test(name)) variable.attributes.delete(name);
}
