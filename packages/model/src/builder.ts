import {
  type Attribute,
  type Attributes,
  type AttributeValue,
  castAttribute,
  numericAttribute,
  scalarsOf,
  textAttribute,
  VALUE_ATTRIBUTES,
} from "./attribute.ts";
import { runsOf } from "./blocks/region.ts";
import { takeRuns } from "./blocks/take.ts";
import { createDataset, type Dataset } from "./dataset.ts";
import type { Dimension } from "./dimension.ts";
import { UsageError } from "./errors.ts";
import { createGroup, type GroupParts } from "./group.ts";
import { createTable, type Table } from "./table.ts";
import { type DataType, isNumeric, leafType, type NumericKind, product } from "./types.ts";
import { exactly, kindOfArray, type Scalar } from "./values/numbers.ts";
import { elementsOf, inferType, type ValuesInit } from "./values/to-blocks.ts";
import { createVariable, type Variable } from "./variable.ts";

/** A plain number becomes an int32 if it is one, else a float64. Use a typed array to choose the type. */
export type AttributeInit = AttributeValue | readonly number[] | Attribute;

type Named<T> = Readonly<Record<string, T>>;

/** A variable or column for `buildDataset`, where bare values are not enough. */
export interface VariableInit {
  /** Flat, in C order. Typed arrays are not copied. */
  readonly values: ValuesInit;
  /** Default: inferred from the values. */
  readonly type?: DataType | NumericKind;
  /**
   * Dimension names; for a column, those after the rows. One of them may be new and takes its size from
   * the values. Default: a scalar per row for a column; for a variable, one dimension of its own name.
   */
  readonly dimensions?: readonly string[];
  readonly attributes?: Named<AttributeInit>;
}

/** A table for `buildDataset`. All its columns have the same number of rows. */
export interface TableInit {
  /** Sizes of the axes of vector cells. */
  readonly dimensions?: Named<number>;
  readonly columns: Named<VariableInit | ValuesInit>;
  readonly attributes?: Named<AttributeInit>;
}

/** What `buildDataset` makes a dataset or group of. Each member is keyed by name. */
export interface GroupInit {
  /** Only those that are unlimited, or whose size the values do not tell, need to be given. */
  readonly dimensions?: Named<number | { readonly size: number; readonly unlimited?: boolean }>;
  readonly variables?: Named<VariableInit | ValuesInit>;
  readonly tables?: Named<TableInit>;
  readonly groups?: Named<GroupInit>;
  readonly attributes?: Named<AttributeInit>;
}

/** Makes a dataset from arrays in memory. Throws a UsageError rather than change a value to fit. */
export function buildDataset(init: GroupInit): Dataset {
  return createDataset(buildGroup("", init, new Map()));
}

/** The dimensions that a group or table declares, over those it inherits. */
class Dimensions {
  readonly own: Dimension[] = [];
  readonly visible: Map<string, Dimension>;

  readonly #rows: string | undefined;

  /** `rows` names a table's own row dimension. */
  constructor(inherited: ReadonlyMap<string, Dimension>, init: GroupInit["dimensions"] = {}, rows?: string) {
    this.#rows = rows;
    this.visible = new Map([...inherited].filter(([name]) => name !== rows));
    for (const [name, given] of Object.entries(init)) {
      this.declare({ name, ...(typeof given === "number" ? { size: given } : given) });
    }
  }

  declare(dimension: Dimension): Dimension {
    if (!Number.isSafeInteger(dimension.size) || dimension.size < 0) {
      throw new UsageError(`dimension ${dimension.name} cannot have size ${dimension.size}`);
    }
    this.own.push(dimension);
    this.visible.set(dimension.name, dimension);
    return dimension;
  }

  resolve(names: readonly string[], count: number): Dimension[] {
    const unknown = names.filter((name) => !this.visible.has(name));
    if (unknown.length > 1)
      throw new UsageError(`the sizes of ${unknown.join(" and ")} must be given in "dimensions"`);
    const known = product(names.flatMap((name) => this.visible.get(name)?.size ?? []));
    if (unknown.length ? count % (known || 1) !== 0 || (known === 0 && count > 0) : known !== count) {
      throw new UsageError(`${count} values do not fill the dimensions (${names.join(", ")})`);
    }
    return names.map(
      (name) =>
        this.visible.get(name) ??
        this.declare({ name, size: count / (known || 1), ...(name === this.#rows && { anonymous: true }) }),
    );
  }
}

function buildGroup(name: string, init: GroupInit, inherited: ReadonlyMap<string, Dimension>): GroupParts {
  const dimensions = new Dimensions(inherited, init.dimensions);
  // Their contents would have the same paths.
  const twin = Object.keys(init.tables ?? {}).find((key) => Object.hasOwn(init.groups ?? {}, key));
  if (twin !== undefined) throw new UsageError(`a table and a group cannot both be named ${twin}`);
  return {
    name,
    variables: Object.entries(init.variables ?? {}).map(([key, given]) =>
      buildVariable(key, given, dimensions, (names) => names ?? [key]),
    ),
    tables: Object.entries(init.tables ?? {}).map(([key, table]) =>
      buildTable(key, table, dimensions.visible),
    ),
    groups: Object.entries(init.groups ?? {}).map(([key, group]) =>
      createGroup(buildGroup(key, group, dimensions.visible)),
    ),
    dimensions: dimensions.own,
    attributes: buildAttributes(init.attributes),
  };
}

function buildTable(name: string, init: TableInit, inherited: ReadonlyMap<string, Dimension>): Table {
  const dimensions = new Dimensions(inherited, init.dimensions, "row");
  const columns = Object.entries(init.columns).map(([key, given]) =>
    buildVariable(key, given, dimensions, (names) => ["row", ...(names ?? [])]),
  );
  const rows = dimensions.visible.get("row") ?? dimensions.resolve(["row"], 0)[0];
  return createTable({
    name,
    rows,
    dimensions: dimensions.own,
    columns,
    attributes: buildAttributes(init.attributes),
  });
}

function buildVariable(
  name: string,
  given: VariableInit | ValuesInit,
  scope: Dimensions,
  dimensionNames: (given: readonly string[] | undefined) => readonly string[],
): Variable {
  try {
    if (typeof given !== "object" || given === null) throw new UsageError("values must be given as an array");
    const bare = "length" in given || "offsets" in given || "members" in given;
    const init: VariableInit = bare ? { values: given } : given;
    if (typeof init.values !== "object" || init.values === null)
      throw new UsageError("values must be given as an array");
    if (typeof init.type === "string" && !isNumeric(init.type))
      throw new UsageError(`${init.type} is not a numeric type`);
    const type = typeof init.type === "string" ? { kind: init.type } : (init.type ?? inferType(init.values));
    const { block, count } = elementsOf(type, init.values);
    const dimensions = scope.resolve(dimensionNames(init.dimensions), count);
    const shape = dimensions.map(({ size }) => size);
    return createVariable({
      name,
      type,
      dimensions,
      attributes: buildAttributes(init.attributes, leafType(type)),
      reader: { read: async (region, batch) => takeRuns(type, block, runsOf(shape, region), batch) },
    });
  } catch (error) {
    throw error instanceof UsageError ? new UsageError(error.reason, { place: `variable ${name}` }) : error;
  }
}

export function buildAttributes(init: Named<AttributeInit> = {}, owner?: DataType): Attributes {
  const build = ([name, given]: [string, AttributeInit]): [string, Attribute] => {
    const attribute = buildAttribute(name, given);
    const untyped = typeof given === "number" || typeof given === "bigint" || Array.isArray(given);
    if (!untyped || !owner || !isNumeric(owner.kind) || !VALUE_ATTRIBUTES.includes(name))
      return [name, attribute];
    // `_FillValue: -999.9` on a float32 variable means the float32 that its values were rounded to.
    const rounds = owner.kind === "float32" && isNumeric(attribute.type.kind);
    const cast = rounds
      ? numericAttribute("float32", scalarsOf(attribute))
      : castAttribute(attribute, owner.kind);
    return [name, cast ?? attribute];
  };
  return new Map(Object.entries(init).map(build));
}

function buildAttribute(name: string, given: AttributeInit): Attribute {
  if (typeof given === "string") return textAttribute(given);
  if (typeof given === "boolean") return { type: { kind: "boolean" }, value: given };
  if (given === null) return { type: { kind: "text" }, value: null };
  if (typeof given === "object" && "type" in given) return given;
  const arrayKind = kindOfArray(given);
  if (arrayKind) return numericAttribute(arrayKind, given as ArrayLike<Scalar>);
  const items: readonly unknown[] = Array.isArray(given) ? given : [given];
  if (items.length > 0 && items.every((item) => typeof item === "string"))
    return { type: { kind: "text" }, value: items };
  if (items.every((item) => typeof item === "number" || typeof item === "bigint")) {
    const kinds: NumericKind[] = typeof items[0] === "bigint" ? ["int64", "uint64"] : ["int32", "float64"];
    const fits = (kind: NumericKind): boolean => items.every((item) => Object.is(exactly(kind, item), item));
    const kind = kinds.find(fits);
    if (kind) return numericAttribute(kind, items);
  }
  throw new UsageError(`attribute ${name} has a value of no known type`);
}
