// The tree of objects as groups, variables and tables, seen the way that netCDF-4 sees it.

import {
  type Attribute,
  type Attributes,
  type BlockReader,
  checkpoint,
  createGroup,
  type Group,
  type GroupParts,
  LossError,
  type NamedType,
  Namespace,
  type Table,
  type Variable,
} from "@sciconv/model/internal";
import { storedElements } from "../data/stored-elements.ts";
import { decoderFor } from "../elements/datatypes.ts";
import type { Surroundings } from "../elements/decoder.ts";
import { isRounded } from "../elements/numbers.ts";
import { somePart } from "../message/datatype.ts";
import { CLASSIC_MODEL, type Hdf5Variant, NETCDF_BOOKKEEPING, NOT_COORDINATE } from "../netcdf4.ts";
import type { Notes } from "../notes.ts";
import type { StoredDataset } from "../object/object.ts";
import { type ArrayParts, declarer, tableOf, variableOf } from "./arrays.ts";
import { attributeOf } from "./attributes.ts";
import { type Scaled, type SharedDimensions, shareDimensions } from "./dimensions.ts";
import { readScaling, type Scaling } from "./scales.ts";
import { traitsOf } from "./traits.ts";
import { type Entry, refusalOf, type Tree } from "./walk.ts";

interface Contents {
  readonly variant: Hdf5Variant;
  readonly root: GroupParts;
  readonly types: readonly NamedType[];
  readonly notes: Notes;
}

function isDataset(entry: Entry): entry is Entry<StoredDataset> {
  return entry.object.kind === "dataset";
}

function placeOf({ object, path }: Entry): string {
  return `${object.kind} ${path}`;
}

class Builder {
  readonly variant: Hdf5Variant;
  readonly types: NamedType[] = [];
  readonly traits: [string, string][] = [];
  readonly unfilled: string[] = [];
  readonly #tree: Tree;
  readonly #scalings: ReadonlyMap<Entry, Scaling>;
  readonly #dimensions: SharedDimensions;

  constructor(tree: Tree, datasets: readonly Scaled[]) {
    this.#tree = tree;
    this.#scalings = new Map(datasets.map(({ entry, scaling }) => [entry, scaling]));

    const marked = tree.entries.some(({ object }) =>
      object.attributes.some(({ name }) => NETCDF_BOOKKEEPING.includes(name)),
    );
    this.variant = marked || datasets.some(({ scaling }) => scaling.isPlaceholder) ? "netcdf4" : "hdf5";
    this.#dimensions = shareDimensions(datasets, this.variant);
  }

  #surroundings({ file, path }: Entry): Surroundings {
    return {
      file,
      variant: this.variant,
      warn: (message, omits) => file.family.warnings.add(path, message, omits),
    };
  }

  async #attributes(entry: Entry): Promise<Attributes> {
    const scaling = this.#scalings.get(entry);
    const hidden = [
      ...NETCDF_BOOKKEEPING,
      ...(scaling?.label === undefined ? [] : ["CLASS", "NAME", "REFERENCE_LIST"]),
      ...(scaling?.attached ? ["DIMENSION_LIST"] : []),
    ];
    const attributes = new Map<string, Attribute>();
    for (const stored of entry.object.attributes.filter(({ name }) => !hidden.includes(name))) {
      try {
        attributes.set(stored.name, await attributeOf(stored, this.#surroundings(entry)));
      } catch (error) {
        this.#tree.refused.push(
          refusalOf(`${entry.path}@${stored.name}`, `attribute ${stored.name} of ${placeOf(entry)}`, error),
        );
      }
    }
    return attributes;
  }

  /** A dataset whose values cannot be read is listed all the same. */
  async #elements(entry: Entry<StoredDataset>): Promise<BlockReader> {
    const { path, object, file } = entry;
    const place = placeOf(entry);
    try {
      const reader = await storedElements(entry, place);
      if (somePart(object.type, (part) => part.class === "float" && isRounded(part))) {
        const error = new LossError("its numbers have more digits than float64, and are rounded to it", {
          file: file.storage.source.name,
          place,
        });
        this.#tree.refused.push({ path, error });
      }
      return reader;
    } catch (error) {
      const refusal = refusalOf(path, place, error);
      this.#tree.refused.push(refusal);
      return { read: () => Promise.reject(refusal.error) };
    }
  }

  async #parts(entry: Entry<StoredDataset>, name: string): Promise<ArrayParts> {
    return {
      name,
      place: placeOf(entry),
      dataset: entry.object,
      attributes: await this.#attributes(entry),
      elements: await this.#elements(entry),
      shared: this.#dimensions.axes.get(entry) ?? [],
      surroundings: this.#surroundings(entry),
    };
  }

  async group(entry: Entry): Promise<GroupParts> {
    const attributes = await this.#attributes(entry);
    const shown = entry.children.filter(
      (child) => !isDataset(child) || this.#scalings.get(child)?.isPlaceholder === false,
    );
    const names = new Namespace(shown.map(({ name }) => name));
    const dimensions = [...(this.#dimensions.declared.get(entry) ?? [])];
    const declare = declarer(dimensions, new Namespace([...shown, ...dimensions].map(({ name }) => name)));
    const [variables, tables, groups]: [Variable[], Table[], Group[]] = [[], [], []];
    const add = async (child: Entry): Promise<void> => {
      const { object, path } = child;
      if (object.kind === "group") groups.push(createGroup(await this.group(child)));
      else if (object.kind === "datatype") {
        const { type } = decoderFor(object.type, this.#surroundings(child));
        this.types.push({ path, type, attributes: await this.#attributes(child) });
      } else if (isDataset(child)) {
        const bare = child.name.startsWith(NOT_COORDINATE) ? child.name.slice(NOT_COORDINATE.length) : "";
        const parts = await this.#parts(child, bare && !names.has(bare) ? bare : child.name);
        const { type, fill } = child.object;
        if (this.variant === "netcdf4" && type.class === "integer" && type.size === 1 && !fill)
          this.unfilled.push(path.slice(0, -child.name.length) + parts.name);
        const table = tableOf(parts);
        if (table) tables.push(table);
        else variables.push(variableOf(parts, declare));
      }
      const [scaling, axes] = [this.#scalings.get(child), this.#dimensions.axes.get(child)];
      for (const trait of traitsOf(child, this.variant, scaling, axes)) this.traits.push([path, trait]);
    };
    for (const child of shown) {
      await checkpoint(child.file.family.signal);
      await add(child).catch((error: unknown) =>
        this.#tree.refused.push(refusalOf(child.path, placeOf(child), error)),
      );
    }
    return { name: entry.name, dimensions, variables, tables, groups, attributes };
  }
}

export async function contentsOf(tree: Tree): Promise<Contents> {
  const datasets: Scaled[] = [];
  for (const entry of tree.entries.filter(isDataset)) {
    try {
      datasets.push({ entry, scaling: await readScaling(entry.file.storage, entry.object) });
    } catch (error) {
      tree.refused.push(refusalOf(entry.path, placeOf(entry), error));
    }
  }
  const builder = new Builder(tree, datasets);
  const root = await builder.group(tree.root);
  const { variant, types, traits, unfilled } = builder;
  const notes: Notes = {
    classic: tree.root.object.attributes.some(({ name }) => name === CLASSIC_MODEL) || undefined,
    unfilled: unfilled.length > 0 ? unfilled : undefined,
    types: types.length > 0 ? types.map(({ path }) => path) : undefined,
    traits: traits.length > 0 ? traits : undefined,
  };
  return { variant, root, types, notes };
}
