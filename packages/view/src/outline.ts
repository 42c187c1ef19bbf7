// What a dataset holds, in words.
import {
  type Attribute,
  type Attributes,
  attributeText,
  type Dataset,
  type Dimension,
  type Group,
  type NumericArray,
  packingOf,
  type Storage,
  type Table,
  textOf,
  typeName,
  type Variable,
} from "@sciconv/model/internal";
import { plural, shortened } from "./words.ts";

export interface OutlineAttribute {
  readonly name: string;
  /** Numbers with their fewest digits, and text in quotes. It ends in `...` if it was cut. */
  readonly text: string;
}

/** One object of a file, as plain data. Its strings come from the file: show them as text, never as markup. */
export interface OutlineNode {
  /** Types, links and what is unreadable are the last children of the root, and are named by their paths. */
  readonly kind: "group" | "table" | "variable" | "column" | "type" | "link" | "unreadable";
  /** Empty for the root. */
  readonly name: string;
  /** Such as `/EVENTS/TIME`, as `pageOf` and a dataset's `variable`, `table` and `group` take it. The root's is `/`. */
  readonly path: string;
  /** `form`, `meaning` and `storage` in one line. */
  readonly summary: string;
  /** Type and dimensions; a table's size; the root's format; where a link leads; why something is unreadable. */
  readonly form: string;
  /** Units, long name and packing, or nothing. */
  readonly meaning: string;
  /** Compression, and chunks or tiles, or nothing. */
  readonly storage: string;
  readonly attributes: readonly OutlineAttribute[];
  readonly children: readonly OutlineNode[];
}

/** The root group. */
export type Outline = OutlineNode;

export interface OutlineOptions {
  /** Where the text of an attribute is cut. Default: 10,000 characters. */
  readonly attributeLength?: number;
}

interface NodeParts extends Partial<Pick<OutlineNode, "form" | "meaning" | "children">> {
  readonly attributes?: Attributes;
  readonly storage?: Storage;
}

const MEANING_LENGTH = 60;

function attributeUpTo(attribute: Attribute, length: number): string {
  const { value } = attribute;
  // Each item takes a character at least, so the others need not be spelt.
  const isLong = typeof value === "object" && value !== null && value.length > length;
  const first = isLong ? { ...attribute, value: (value as NumericArray).slice(0, length) } : attribute;
  return shortened(attributeText(first), length);
}

function axisText({ name, size, unlimited }: Dimension): string {
  return `${name}=${size}${unlimited ? " unlimited" : ""}`;
}

function packingText(attributes: Attributes): string {
  const { scale, offset } = packingOf(attributes);
  const term = (word: string, name: string): string => {
    const attribute = attributes.get(name);
    return attribute ? `${word} ${attributeUpTo(attribute, MEANING_LENGTH)}` : "";
  };
  const terms = [scale !== 1 && term("scale", "scale_factor"), offset !== 0 && term("offset", "add_offset")];
  return terms.filter(Boolean).join(", ");
}

function meaningOf({ name, attributes }: Variable): string {
  const text = (key: string): string => shortened(textOf(attributes.get(key))?.trim() ?? "", MEANING_LENGTH);
  const [units, title] = [text("units"), text("long_name") || text("TCOMM") || text("standard_name")];
  const parts = [units && `[${units}]`, title && title !== name && `"${title}"`, packingText(attributes)];
  return parts.filter(Boolean).join("  ");
}

function storageText({ filters, chunk }: Storage): string {
  return [filters.join("+"), chunk?.length && `in chunks of ${chunk.join("x")}`].filter(Boolean).join(" ");
}

/** The tree of a dataset's groups, tables, variables and attributes. No values are read. */
export function outlineOf(dataset: Dataset, { attributeLength = 10_000 }: OutlineOptions = {}): Outline {
  const node = (kind: OutlineNode["kind"], name: string, path: string, parts: NodeParts): OutlineNode => {
    const { form = "", meaning = "", children = [] } = parts;
    const storage = parts.storage ? storageText(parts.storage) : "";
    const attributes = Array.from(parts.attributes ?? [], ([key, attribute]) => ({
      name: key,
      text: attributeUpTo(attribute, attributeLength),
    }));
    const summary = [form, meaning, storage].filter(Boolean).join("  ");
    return { kind, name, path, summary, form, meaning, storage, attributes, children };
  };
  const variableNode = (kind: "variable" | "column", variable: Variable, parent: string): OutlineNode => {
    const { name, type, dimensions, attributes, storage } = variable;
    const axes = dimensions
      .slice(kind === "column" ? 1 : 0)
      .map(axisText)
      .join(", ");
    const form = `${typeName(type)}${axes && ` (${axes})`}`;
    return node(kind, name, `${parent}/${name}`, { form, meaning: meaningOf(variable), attributes, storage });
  };
  const tableNode = ({ name, rows, columns, attributes, storage }: Table, parent: string): OutlineNode => {
    const path = `${parent}/${name}`;
    const form = `${plural(rows.size, "row")}, ${plural(columns.length, "column")}`;
    const children = columns.map((column) => variableNode("column", column, path));
    return node("table", name, path, { form, attributes, storage, children });
  };
  const contents = (group: Group, path: string): OutlineNode[] => [
    ...group.variables.map((variable) => variableNode("variable", variable, path)),
    ...group.tables.map((table) => tableNode(table, path)),
    ...group.groups.map((child) => {
      const own = `${path}/${child.name}`;
      return node("group", child.name, own, { attributes: child.attributes, children: contents(child, own) });
    }),
  ];
  const { types = [], links = [], refused } = dataset;
  return node("group", "", "/", {
    form: dataset.format,
    attributes: dataset.attributes,
    storage: dataset.storage,
    children: [
      ...contents(dataset, ""),
      ...types.map(({ path, type, attributes }) =>
        node("type", path.slice(1), path, { form: typeName(type), attributes }),
      ),
      ...links.map(({ path, kind, target, file }) =>
        node("link", path.slice(1), path, {
          form: `${kind} link -> ${target}${file === undefined ? "" : ` in ${file}`}`,
        }),
      ),
      ...refused.map(({ path, error }) => node("unreadable", path.slice(1), path, { form: error.reason })),
    ],
  });
}
