// From a dataset to the HDF5 objects that store it, refusing what the variant cannot hold.

import {
  type ArrayData,
  type Attribute,
  type Attributes,
  type DataType,
  type Dimension,
  type Group,
  isInteger,
  markedUnsigned,
  misfit,
  numericAttribute,
  otherSign,
  product,
  type Scalar,
  shapeOf,
  textAttribute,
  typeName,
  type Variable,
  withSign,
} from "@sciconv/model/internal";
import { MAX_RANK } from "../message/dataspace.ts";
import {
  CLASSIC_MODEL,
  DIMENSION_ID,
  DIMENSION_IDS,
  type Hdf5Variant,
  NOT_COORDINATE,
  PLACEHOLDER,
  PROVENANCE,
} from "../netcdf4.ts";
import { chunkShape } from "./chunking.ts";
import { isClassicModel } from "./classic.ts";
import { hasLists, holdsType, sizeOf } from "./datatypes.ts";
import { fillValueOf } from "./fill.ts";
import { rowsOf } from "./rows.ts";
import {
  holdsAttribute,
  isNetcdf4Type,
  keepsOrder,
  legalAttributeName,
  legalObjectName,
  MAX_ORDERED_ATTRIBUTES,
} from "./rules.ts";
import { type Scale, scalesOf } from "./scales.ts";

interface PlannedObject {
  readonly path: string;
  readonly attributes: Attributes;
}

interface Storing {
  readonly type: DataType;
  readonly shape: readonly number[];
  readonly unlimited: readonly boolean[];
  /** Undefined for a contiguous dataset. */
  readonly chunk?: readonly number[];
  /** Of deflate. */
  readonly level?: number;
}

export interface PlannedDataset extends PlannedObject, Storing {
  readonly fill?: Uint8Array;
  /** Its fixed-width text is declared as UTF-8 rather than ASCII. */
  readonly utf8?: boolean;
  /** Undefined for a dataset that only declares a dimension. */
  readonly values?: ArrayData;
  /** It is a dimension scale with this name. */
  readonly label?: string;
  /** For each axis, the path of its scale. */
  readonly scales: readonly (string | undefined)[];
}

export interface Plan {
  /** Parents first, and the root first of all. */
  readonly groups: PlannedObject[];
  readonly datasets: PlannedDataset[];
}

interface Choices {
  readonly variant: Hdf5Variant;
  readonly level: number | undefined;
  /** Promise netCDF's classic model, if the dataset keeps to it. */
  readonly classic: boolean;
  readonly utf8: ReadonlySet<Variable>;
}

/** A variable, or a table's rows. */
interface Source extends ArrayData {
  readonly attributes: Attributes;
  readonly defaultFill?: Scalar;
}

function storing(
  type: DataType,
  dimensions: readonly Dimension[],
  breadth: number,
  wanted?: number,
): Storing {
  const shape = shapeOf({ dimensions });
  const unlimited = dimensions.map((dimension) => dimension.unlimited === true);
  const grows = unlimited.includes(true);
  // Filters would see only the pointers to lists, and the netCDF library rejects that.
  const level = shape.length > 0 && !hasLists(type) && (product(shape) > 0 || grows) ? wanted : undefined;
  return {
    type,
    shape,
    unlimited,
    level,
    chunk: grows || level ? chunkShape(shape, unlimited, sizeOf(type), breadth) : undefined,
  };
}

function scalarAttribute(value: number): Attribute {
  return { ...numericAttribute("int32", [value]), shape: [] };
}

class Planner {
  readonly plan: Plan = { groups: [], datasets: [] };
  readonly #choices: Choices;
  readonly #variant: Hdf5Variant;
  readonly #isNetcdf: boolean;
  readonly #scales: ReadonlyMap<Dimension, Scale>;

  constructor(root: Group, choices: Choices) {
    this.#choices = choices;
    this.#variant = choices.variant;
    this.#isNetcdf = choices.variant === "netcdf4";
    this.#scales = scalesOf(root, choices.variant);
  }

  #cannotHold(path: string, what: string): Error {
    return misfit(path, `${this.#isNetcdf ? "netCDF-4" : "HDF5"} output cannot hold ${what}`);
  }

  #checked(path: string, attributes: Attributes, isScale = false): Map<string, Attribute> {
    for (const [name, attribute] of attributes) {
      if (legalAttributeName(name, attribute.value, this.#variant, isScale) !== name)
        throw this.#cannotHold(path, `an attribute named ${JSON.stringify(name)}`);
      if (!holdsAttribute(attribute, this.#variant))
        throw this.#cannotHold(path, `the ${typeName(attribute.type)} value of the attribute ${name}`);
    }
    return new Map(attributes);
  }

  /** Adds the attributes by which the netCDF library knows a variable's dimensions and fill. */
  #markForNetcdf(
    path: string,
    { type, dimensions }: Source,
    attributes: Map<string, Attribute>,
    isScale: boolean,
  ): void {
    const ids = dimensions.map((dimension) => {
      const scale = this.#scales.get(dimension);
      if (scale && path.startsWith(scale.path.slice(0, -dimension.name.length))) return scale.id;
      throw this.#cannotHold(path, "a dimension of a group that is not above it");
    });
    if (ids.length > 0) attributes.set(DIMENSION_IDS, numericAttribute("int32", ids));
    if (isScale) attributes.set(DIMENSION_ID, scalarAttribute(ids[0]));
    const fill = attributes.get("_FillValue");
    // The fill value of strings must be a string too, rather than characters.
    if (type.kind === "text" && typeof fill?.value === "string")
      attributes.set("_FillValue", { ...fill, shape: [1] });
  }

  #array(path: string, source: Source, breadth: number, utf8: boolean, label?: string): void {
    const { dimensions, attributes: given } = source;
    const { kind } = source.type;
    const isScale = label !== undefined;
    if (!keepsOrder(given))
      throw this.#cannotHold(path, `over ${MAX_ORDERED_ATTRIBUTES} attributes on one variable`);
    if (dimensions.length > MAX_RANK) throw this.#cannotHold(path, `over ${MAX_RANK} dimensions`);
    if (!(this.#isNetcdf ? isNetcdf4Type : holdsType)(source.type))
      throw this.#cannotHold(path, `the type ${typeName(source.type)}`);
    // As in classic files, readers of this attribute expect the numbers to be stored as signed.
    const signed =
      this.#isNetcdf && isInteger(kind) && kind.startsWith("u") && markedUnsigned(given)
        ? otherSign(kind)
        : undefined;
    const type: DataType = signed ? { kind: signed } : source.type;
    const attributes = this.#checked(path, signed ? withSign(given, kind, signed) : given, isScale);
    if (this.#isNetcdf) this.#markForNetcdf(path, source, attributes, isScale);
    this.plan.datasets.push({
      ...storing(type, dimensions, breadth, this.#choices.level),
      path,
      attributes,
      label,
      utf8,
      fill: fillValueOf(type, attributes, this.#variant, source.defaultFill),
      values: source,
      // A scale cannot have scales.
      scales: isScale ? [] : dimensions.map((dimension) => this.#scales.get(dimension)?.path),
    });
  }

  #placeholder(path: string, dimension: Dimension, id: number): void {
    this.plan.datasets.push({
      ...storing({ kind: "float32" }, [dimension], 1),
      path,
      attributes: new Map([[DIMENSION_ID, scalarAttribute(id)]]),
      label: PLACEHOLDER + String(dimension.size).padStart(10),
      scales: [],
    });
  }

  group(group: Group, path: string): void {
    const { variables, tables, groups } = group;
    const { utf8, classic } = this.#choices;
    const attributes = this.#checked(path || "/", group.attributes);
    if (this.#isNetcdf && !path) {
      attributes.set(PROVENANCE, textAttribute("version=2,writer=sciconv"));
      if (classic && isClassicModel(group)) attributes.set(CLASSIC_MODEL, scalarAttribute(1));
    }
    this.plan.groups.push({ path: path || "/", attributes });
    const taken = new Set<string>();
    const pathFor = (name: string, prefix = ""): string => {
      if (legalObjectName(name, this.#variant) !== name)
        throw this.#cannotHold(`${path}/${name}`, "this name");
      if (taken.has(prefix + name)) throw this.#cannotHold(`${path}/${name}`, "two objects of one name");
      taken.add(prefix + name);
      return `${path}/${prefix}${name}`;
    };

    const dimensions = this.#isNetcdf ? group.dimensions : [];
    for (const dimension of dimensions) {
      const scale = this.#scales.get(dimension);
      if (scale && !scale.coordinate) this.#placeholder(pathFor(dimension.name), dimension, scale.id);
    }
    const dimensionNames = new Set(dimensions.map(({ name }) => name));
    for (const variable of variables) {
      const { name } = variable;
      const isScale = this.#scales.get(variable.dimensions[0])?.coordinate === variable;
      const stored = pathFor(name, !isScale && dimensionNames.has(name) ? NOT_COORDINATE : "");
      this.#array(stored, variable, variables.length, utf8.has(variable), isScale ? name : undefined);
    }
    for (const table of tables) {
      const { name, columns } = table;
      const stored = pathFor(name);
      if (this.#isNetcdf) throw this.#cannotHold(stored, "a table");
      if (columns.some((column) => column.attributes.size > 0))
        throw this.#cannotHold(stored, "the attributes of columns");
      this.#array(
        stored,
        { ...rowsOf(table), attributes: table.attributes },
        1,
        columns.some((column) => utf8.has(column)),
      );
    }
    for (const child of groups) this.group(child, pathFor(child.name));
  }
}

export function planFile(root: Group, choices: Choices): Plan {
  const planner = new Planner(root, choices);
  planner.group(root, "");
  return planner.plan;
}
