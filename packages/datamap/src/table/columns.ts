// A field's column, and the further columns for what its values cannot say: see docs/datamap.md.
import {
  type Attribute,
  createVariable,
  type DataType,
  type Dimension,
  decodeLatin1,
  encodeUtf8,
  type Namespace,
  numericAttribute,
  type Scalar,
  type Surveyor,
  textAttributes,
  unusedValue,
  type Variable,
} from "@sciconv/model/internal";
import type { Catalog } from "../file/catalog.ts";
import type { Form } from "../file/forms.ts";
import { type FieldNote, NO_ENTRY, NO_TYPE } from "../notes.ts";
import { axisNamesOf, type Kind } from "../radar/kinds.ts";
import { meaningOf } from "../radar/vocabulary.ts";
import { isNumberType, TAGS } from "../wire/types.ts";
import type { Cells } from "./cells.ts";
import type { Echoes } from "./echoes.ts";
import { type Field, isOptional, shapeOfField, shapesOf, slotIn, textsOf } from "./fields.ts";

interface Setting {
  readonly catalog: Catalog;
  readonly cells: Cells;
  readonly kind: Kind | undefined;
  readonly echoes: Echoes;
  readonly rows: Dimension;
  readonly columnNames: ReadonlyMap<Field, string>;
  /** Holds those already. */
  readonly names: Namespace;
}

export class ColumnMaker {
  readonly columns: Variable[] = [];
  readonly dimensions: Dimension[];
  readonly #setting: Setting;
  readonly #sharedAxes = new Map<string, Dimension>();

  constructor(setting: Setting) {
    this.#setting = setting;
    this.dimensions = [setting.rows];
  }

  /** For a number that some records lack, a value that none has. */
  async fillFor(field: Field, survey: Surveyor): Promise<Scalar | undefined> {
    const { type: kind, isArray } = field;
    const { catalog, cells, rows } = this.#setting;
    if (isArray || !isOptional(field, catalog) || !isNumberType(kind)) return undefined;
    const reader = cells.lists(field, { kind });
    return unusedValue(
      { type: { kind: "ragged", element: { kind } }, dimensions: [rows], reader },
      kind,
      survey,
    );
  }

  addField(field: Field, fill: Scalar | undefined): FieldNote {
    const { catalog, cells, kind, echoes, rows, names, columnNames } = this.#setting;
    const { type, isArray } = field;
    const name = columnNames.get(field) ?? field.name;
    const { only, rank, sometimesEmpty } = shapesOf(field, catalog);
    const optional = isOptional(field, catalog);
    const perEcho = echoes.perEcho.has(field);
    // What goes by gate is lists in every file, however few records it has.
    const byGate = perEcho || field === echoes.list || field === echoes.byGate;
    const isList = type === "record" || (isArray && (!only || optional || sometimesEmpty || byGate));
    const cell = isList ? undefined : only;
    const needsShapes = isArray && isList && (rank > 1 || sometimesEmpty || type === "record");
    const needsTypes = field.types.size > 1 || (optional && !isArray && !isList && fill === undefined);
    const shapes = needsShapes ? names.claim(`${name}.shape`) : undefined;
    const types = needsTypes ? names.claim(`${name}.type`) : undefined;

    const [longName, units] = meaningOf(kind, field.name) ?? [];
    // Whoever selects this column needs these too.
    const locating = [perEcho ? echoes.list : undefined, ...(byGate ? echoes.geometry : [])];
    const ancillary = [...locating.map((it) => it && columnNames.get(it)), shapes, types]
      .filter(Boolean)
      .join(" ");
    const attributes = textAttributes({ long_name: longName, units, ancillary_variables: ancillary });
    if (fill !== undefined && isNumberType(type))
      attributes.set("_FillValue", numericAttribute(type, [fill]));
    const element = this.#elementOf(field);
    const axisNames = axisNamesOf(kind, field.name);
    const known = axisNames.length === cell?.length ? axisNames : [];
    const axes = (cell ?? []).map((size, axis) => this.#axis(size, known[axis], `${name}_dim`));
    this.columns.push(
      createVariable({
        name,
        type: cell ? element : { kind: "ragged", element },
        dimensions: [rows, ...axes],
        attributes,
        reader: cell ? cells.fixed(field, element, cell, fill) : cells.lists(field, element),
      }),
    );
    if (shapes) this.#addShapes(field, shapes, rank);
    if (types) this.#addTypes(field, types);

    const spelling = field.spelling === decodeLatin1(encodeUtf8(name)) ? undefined : field.spelling;
    const more = { spelling, optional: optional || undefined, types, shapes, perEcho: perEcho || undefined };
    return Object.values(more).some((value) => value !== undefined) ? [name, type, more] : [name, type];
  }

  /** For a file whose records disagree on the order of their fields. Returns the column's name. */
  addOrder(fields: readonly Field[]): string {
    const name = this.#setting.names.claim("field_order");
    const positions = ({ layout }: Form): number[] =>
      fields.map((field) => field.positions.get(layout) ?? NO_ENTRY);
    const meaning = `position of each field in the record, or ${NO_ENTRY}`;
    this.#addHelper(
      name,
      textAttributes({ long_name: meaning }),
      this.#axis(fields.length, "field"),
      positions,
    );
    return name;
  }

  #elementOf(field: Field): DataType {
    const { type } = field;
    if (type !== "string") return { kind: type === "record" ? "uint8" : type };
    const width = textsOf(field, this.#setting.catalog).reduce(
      (most, { longest }) => Math.max(most, longest),
      1,
    );
    return { kind: "text", width };
  }

  /** Axes of one name and size are one axis. */
  #axis(size: number, name: string | undefined, madeUp = ""): Dimension {
    const key = `${size} ${name}`;
    const shared = this.#sharedAxes.get(key);
    if (shared) return shared;
    const axis = { name: this.#setting.names.claim(name ?? madeUp), size, ...(!name && { anonymous: true }) };
    if (name) this.#sharedAxes.set(key, axis);
    this.dimensions.push(axis);
    return axis;
  }

  #addShapes(field: Field, name: string, rank: number): void {
    const meaning = `shape of ${field.name} in C order, or ${NO_ENTRY} where it is absent`;
    this.#addHelper(name, textAttributes({ long_name: meaning }), this.#axis(rank, `rank${rank}`), (form) => {
      const shape = shapeOfField(form, field);
      return Array.from({ length: rank }, (_, axis) => shape?.[axis] ?? NO_ENTRY);
    });
  }

  #addTypes(field: Field, name: string): void {
    const types = [...field.types];
    const attributes = textAttributes({
      long_name: `stored type of ${field.name}`,
      flag_meanings: ["absent", ...types].join(" "),
    });
    attributes.set("flag_values", numericAttribute("int32", [NO_TYPE, ...types.map((type) => TAGS[type])]));
    this.#addHelper(name, attributes, undefined, (form) => {
      const slot = slotIn(form, field);
      return [slot ? TAGS[slot.type] : NO_TYPE];
    });
  }

  #addHelper(
    name: string,
    attributes: Map<string, Attribute>,
    axis: Dimension | undefined,
    numbersOf: (form: Form) => number[],
  ): void {
    const { cells, rows } = this.#setting;
    const reader = cells.ofForms(axis ? [axis.size] : [], numbersOf);
    const dimensions = axis ? [rows, axis] : [rows];
    this.columns.push(createVariable({ name, type: { kind: "int32" }, dimensions, attributes, reader }));
  }
}
