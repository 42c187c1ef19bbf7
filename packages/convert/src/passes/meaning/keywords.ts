// Writing keywords into a header, and the table that holds the values of -TAB axes.
import { type Attribute, axesOf, Namespace, numericAttribute, textAttribute } from "@sciconv/model/internal";
import { type Axis, emptyScope, type Field, type Scope } from "../../draft.ts";
import type { Written } from "./index.ts";
import { type Numbers, readerOf } from "./values.ts";

export function setKeywords(header: Map<string, Attribute>, keywords: Written): void {
  for (const [keyword, value] of keywords) {
    const kind = keyword.endsWith("REFI") ? "int32" : "float64";
    header.set(keyword, typeof value === "string" ? textAttribute(value) : numericAttribute(kind, [value]));
  }
}

export function editedKeywords(header: ReadonlyMap<string, Attribute>, keywords: Written): string[] {
  return keywords.flatMap(([keyword, value]) => (header.get(keyword)?.value === value ? [] : keyword));
}

/** A name that FITS and CF both take as it is. */
export function plainName(name: string): string {
  return name.replace(/\W/g, "_").slice(0, 40);
}

export function tabularType(quantity: string): string {
  return `${(quantity || "AXIS").slice(0, 4).padEnd(4, "-")}-TAB`;
}

/** One row, with an array for each axis. */
export class Lookups {
  readonly #root: Scope;
  readonly #names = new Namespace([], (name) => name.toUpperCase());
  #table: (Scope & { rows: Axis }) | undefined;

  constructor(root: Scope) {
    this.#root = root;
  }

  #open(): Scope & { rows: Axis } {
    const { variables, children } = this.#root;
    const taken = [...variables, ...children].flatMap(({ name, attributes }) => [
      name,
      String(attributes.get("EXTNAME")?.value),
    ]);
    const rows = { name: "row", size: 1, anonymous: true };
    const name = new Namespace(taken, (it) => it.toUpperCase()).claim("WCS-TAB");
    const table = { ...emptyScope(name), rows, dimensions: [rows] };
    children.push(table);
    return table;
  }

  /** Returns the names of the table and the column. */
  add({ name: wanted, dimensions: [{ size }] }: Field, numbers: Numbers): [table: string, column: string] {
    this.#table ??= this.#open();
    const name = this.#names.claim(plainName(wanted));
    const cell = [size, 1].map((length, at) => ({ name: `${name}_dim${at}`, size: length, anonymous: true }));
    this.#table.dimensions.push(...cell);
    this.#table.variables.push({
      name,
      type: { kind: "float64" },
      dimensions: [this.#table.rows, ...cell],
      attributes: new Map(),
      reader: readerOf((region, batch) => numbers(axesOf(region, 1, 2), batch)),
    });
    return [this.#table.name, name];
  }
}
