// One JSON document. Scripts rely on its shape: add members, never change them.
import { product, textOf, typeName, type Variable } from "@sciconv/model/internal";
import { JSON_DIALECT } from "../cells/dialects.ts";
import { unitsOf } from "../cells/numbers.ts";
import { type Spell, spellArray } from "../cells/spell.ts";
import { spellingOf, type ViewOptions } from "../columns.ts";
import { readRows } from "../rows.ts";
import { arraySheet, cellOf, rowsOf, type Sheet, type Spans, tableSheet } from "../sheet.ts";
import { printable } from "../words.ts";
import type { Chosen, Item } from "./choose.ts";

/** The members of an object, without its braces. */
function members(object: object): string {
  return printable(JSON.stringify(object)).slice(1, -1);
}

function describe(variable: Variable, options: ViewOptions): object {
  const spelling = spellingOf(variable, JSON_DIALECT, options);
  return {
    name: variable.name,
    type: typeName(variable.type),
    units: unitsOf(spelling) || undefined,
    calendar: textOf(spelling.owner?.attributes.get("calendar")),
  };
}

/** Spells a field's cell in a row. */
function cellText(sheet: Sheet, field: Variable, options: ViewOptions): Spell {
  const { count } = cellOf(sheet, field);
  const spell = spellArray(field.type, count, spellingOf(field, JSON_DIALECT, options));
  const stride = product(count);
  return (values, row) => spell(values, row * stride);
}

/** Nested arrays, with a line for each of the innermost. */
async function* nested(sheet: Sheet, options: ViewOptions): AsyncGenerator<string> {
  const { count: shape } = rowsOf(sheet);
  if (product(shape) === 0) return yield "[]";
  const cell = cellText(sheet, sheet.fields[0], options);
  const length = shape.at(-1) ?? 1;
  const sizes = shape.map((_, axis) => product(shape.slice(axis)));
  const between = (at: number): string => {
    const ended = sizes.filter((size) => at % size === 0).length;
    return at === 0 ? "[".repeat(ended) : `${"]".repeat(ended)},\n${"[".repeat(ended)}`;
  };
  let at = 0;
  for await (const { count, values } of readRows(sheet, options)) {
    let text = "";
    for (let row = 0; row < count; row++, at++)
      text += (at % length ? "," : between(at)) + cell(values[0], row);
    yield text;
  }
  yield "]".repeat(shape.length);
}

async function* variableJson(sheet: Sheet, head: object, options: ViewOptions): AsyncGenerator<string> {
  const { start, count: shape, step } = rowsOf(sheet);
  const dimensions = sheet.axes.map(({ dimension }) => dimension.name);
  yield `{${members({ ...head, ...describe(sheet.fields[0], options), dimensions, shape, start, step })},\n"coordinates":{`;
  const coordinates = [...new Set(sheet.axes.flatMap(({ coordinate }) => coordinate ?? []))];
  for (const [index, coordinate] of coordinates.entries()) {
    const key = JSON_DIALECT.text(coordinate.name);
    yield `${index > 0 ? "," : ""}\n${key}:{${members(describe(coordinate, options))},"values":`;
    yield* nested(arraySheet([coordinate], [], sheet.spans), options);
    yield "}";
  }
  yield '},\n"values":';
  yield* nested(sheet, options);
  yield "}";
}

async function* tableJson(sheet: Sheet, head: object, options: ViewOptions): AsyncGenerator<string> {
  const { fields } = sheet;
  const { start, step } = rowsOf(sheet);
  const columns = fields.map((field) => ({
    ...describe(field, options),
    shape: cellOf(sheet, field).count.slice(0, field.type.kind === "char" ? -1 : undefined),
  }));
  yield `{${members({ ...head, start, step, columns })},\n"rows":[`;
  const keys = fields.map(({ name }, index) => `${index > 0 ? "," : ""}${JSON_DIALECT.text(name)}:`);
  const cells = fields.map((field) => cellText(sheet, field, options));
  let opening = "\n{";
  for await (const { count, values } of readRows(sheet, options)) {
    let text = "";
    for (let row = 0; row < count; row++) {
      text += opening;
      for (let index = 0; index < cells.length; index++)
        text += keys[index] + cells[index](values[index], row);
      text += "}";
      opening = ",\n{";
    }
    yield text;
  }
  yield "]}";
}

function itemJson(item: Item, spans: Spans, options: ViewOptions): AsyncGenerator<string> {
  const { path, fields, around } = item;
  return "table" in item
    ? tableJson(
        tableSheet(item.table, fields, spans),
        { kind: "table", path, name: item.table.name },
        options,
      )
    : variableJson(arraySheet(fields, around, spans), { kind: "variable", path }, options);
}

export async function* dumpJson(
  { path, isGroup, items, spans }: Chosen,
  options: ViewOptions,
): AsyncGenerator<string> {
  if (isGroup) yield `{${members({ kind: "group", path })},"items":[\n`;
  for (const [index, item] of items.entries()) {
    if (index > 0) yield ",\n";
    yield* itemJson(item, spans, options);
  }
  yield isGroup ? "]}\n" : "\n";
}
