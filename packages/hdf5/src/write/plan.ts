// From a dataset to the HDF5 objects that store it, refusing what the variant cannot hold.
import {
  type ArrayData,
  type Attribute,
  type Attributes,
  attributeBytes,
  type DataType,
  DEFAULT_FILL,
  type Dimension,
  encodeNumbers,
  exactly,
  type Group,
  isInteger,
  isNumeric,
  markedUnsigned,
  misfit,
  numericAttribute,
  otherSign,
  product,
  scalarsOf,
  shapeOf,
  textAttribute,
  typeName,
  withSign,
} from "@sciconv/model/internal";
import { MAX_RANK } from "../message/dataspace.ts";
import {
  DIMENSION_ID,
  DIMENSION_IDS,
  type Hdf5Variant,
  NOT_COORDINATE,
  PLACEHOLDER,
  PROVENANCE,
} from "../netcdf4.ts";
import { chunkShape } from "./chunking.ts";
import { hasLists, holdsType, sizeOf } from "./datatypes.ts";
import { rowsOf } from "./rows.ts";
import { holdsAttribute, isCoordinate, isNetcdf4Type, legalAttributeName, legalObjectName } from "./rules.ts";

export interface PlannedObject {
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

/** The dimensions that a group and those above it declare. */
type Visible = ReadonlyMap<Dimension, { readonly id: number; readonly scale: string | undefined }>;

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

function idAttribute(id: number): Attribute {
  return { ...numericAttribute("int32", [id]), shape: [] };
}

class Planner {
  readonly plan: Plan = { groups: [], datasets: [] };
  readonly #variant: Hdf5Variant;
  readonly #isNetcdf: boolean;
  readonly #level: number | undefined;
  #dimensions = 0;

  constructor(variant: Hdf5Variant, level: number | undefined) {
    this.#variant = variant;
    this.#isNetcdf = variant === "netcdf4";
    this.#level = level;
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

  /** What the library puts in the gaps when someone appends to the file. */
  #fill(type: DataType, attributes: Attributes): Uint8Array | undefined {
    const stated = attributes.get("_FillValue");
    const kind = type.kind === "enum" ? type.base : type.kind;
    if (kind === "char")
      return Uint8Array.of(typeof stated?.value === "string" ? (attributeBytes(stated)[0] ?? 0) : 0);
    if (!isNumeric(kind)) return undefined;
    const [given] = scalarsOf(stated).flatMap((value) => exactly(kind, value) ?? []);
    const value = given ?? (this.#isNetcdf && kind !== "float16" ? DEFAULT_FILL[kind] : undefined);
    return value === undefined ? undefined : encodeNumbers(kind, [value], "little");
  }

  #array(
    path: string,
    array: ArrayData,
    given: Attributes,
    visible: Visible,
    breadth: number,
    label?: string,
  ): void {
    const { dimensions } = array;
    const { kind } = array.type;
    if (dimensions.length > MAX_RANK) throw this.#cannotHold(path, `over ${MAX_RANK} dimensions`);
    if (!(this.#isNetcdf ? isNetcdf4Type : holdsType)(array.type))
      throw this.#cannotHold(path, `the type ${typeName(array.type)}`);
    // As in classic files, readers of this attribute expect the numbers to be stored as signed.
    const signed =
      this.#isNetcdf && isInteger(kind) && kind.startsWith("u") && markedUnsigned(given)
        ? otherSign(kind)
        : undefined;
    const type: DataType = signed ? { kind: signed } : array.type;
    const attributes = this.#checked(
      path,
      signed ? withSign(given, kind, signed) : given,
      label !== undefined,
    );
    const declared = dimensions.map((dimension) => visible.get(dimension));
    if (this.#isNetcdf && dimensions.length > 0) {
      const ids = declared.flatMap((dimension) => dimension?.id ?? []);
      if (ids.length < dimensions.length)
        throw this.#cannotHold(path, "a dimension of a group that is not above it");
      attributes.set(DIMENSION_IDS, numericAttribute("int32", ids));
      if (label !== undefined) attributes.set(DIMENSION_ID, idAttribute(ids[0]));
    }
    const stated = attributes.get("_FillValue");
    // The fill value of strings must be a string too, rather than characters.
    if (this.#isNetcdf && kind === "text" && typeof stated?.value === "string")
      attributes.set("_FillValue", { ...stated, shape: [1] });
    this.plan.datasets.push({
      ...storing(type, dimensions, breadth, this.#level),
      path,
      attributes,
      label,
      fill: this.#fill(type, attributes),
      values: array,
      // A scale cannot have scales.
      scales: label === undefined ? declared.map((dimension) => dimension?.scale) : [],
    });
  }

  #placeholder(path: string, dimension: Dimension, id: number): void {
    this.plan.datasets.push({
      ...storing({ kind: "float32" }, [dimension], 1),
      path,
      attributes: new Map([[DIMENSION_ID, idAttribute(id)]]),
      label: PLACEHOLDER + String(dimension.size).padStart(10),
      scales: [],
    });
  }

  group(group: Group, path: string, inherited: Visible): void {
    const { variables, tables, groups, dimensions } = group;
    const attributes = this.#checked(path || "/", group.attributes);
    if (this.#isNetcdf && !path) attributes.set(PROVENANCE, textAttribute("version=2,writer=sciconv"));
    this.plan.groups.push({ path: path || "/", attributes });
    const taken = new Set<string>();
    const pathFor = (name: string, prefix = ""): string => {
      if (legalObjectName(name, this.#variant) !== name)
        throw this.#cannotHold(`${path}/${name}`, "this name");
      if (taken.has(prefix + name)) throw this.#cannotHold(`${path}/${name}`, "two objects of one name");
      taken.add(prefix + name);
      return `${path}/${prefix}${name}`;
    };

    const own = new Set(dimensions);
    const coordinates = new Set(
      variables.filter(
        (variable) => own.has(variable.dimensions[0]) && isCoordinate(variable, this.#variant),
      ),
    );
    const scaled = new Set([...coordinates].map((variable) => variable.dimensions[0]));
    const visible = new Map(inherited);
    for (const dimension of dimensions) {
      const id = this.#dimensions++;
      const isPlaceholder = this.#isNetcdf && !scaled.has(dimension);
      if (isPlaceholder) this.#placeholder(pathFor(dimension.name), dimension, id);
      visible.set(dimension, {
        id,
        scale: isPlaceholder || scaled.has(dimension) ? `${path}/${dimension.name}` : undefined,
      });
    }
    const dimensionNames = new Set(this.#isNetcdf ? dimensions.map(({ name }) => name) : []);
    for (const variable of variables) {
      const { name } = variable;
      const label = coordinates.has(variable) ? name : undefined;
      const stored = pathFor(name, label === undefined && dimensionNames.has(name) ? NOT_COORDINATE : "");
      this.#array(stored, variable, variable.attributes, visible, variables.length, label);
    }
    for (const table of tables) {
      const stored = pathFor(table.name);
      if (this.#isNetcdf) throw this.#cannotHold(stored, "a table");
      if (table.columns.some((column) => column.attributes.size > 0))
        throw this.#cannotHold(stored, "the attributes of columns");
      this.#array(stored, rowsOf(table), table.attributes, visible, 1);
    }
    for (const child of groups) this.group(child, pathFor(child.name), visible);
  }
}

export function planFile(root: Group, variant: Hdf5Variant, level: number | undefined): Plan {
  const planner = new Planner(variant, level);
  planner.group(root, "", new Map());
  return planner.plan;
}
