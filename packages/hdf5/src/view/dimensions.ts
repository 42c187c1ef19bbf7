// Dimension scales become dimensions that their datasets share.

import { type Dimension, Namespace } from "@sciconv/model/internal";
import type { StoredFile } from "../file.ts";
import type { Hdf5Variant } from "../netcdf4.ts";
import type { StoredDataset } from "../object/object.ts";
import type { Scaling } from "./scales.ts";
import { ancestorsOf, type Entry } from "./walk.ts";

export interface Scaled {
  readonly entry: Entry<StoredDataset>;
  readonly scaling: Scaling;
}

interface Scale extends Scaled {
  readonly id: number;
  /** The group that declares it: one that holds the scale and all that use it. */
  home: Entry;
  /** The longest axis that uses it, if any does. */
  longest?: number;
}

export interface SharedDimensions {
  readonly declared: ReadonlyMap<Entry, readonly Dimension[]>;
  /** A dataset's axes; undefined for one that has no scale. */
  readonly axes: ReadonlyMap<Entry, readonly (Dimension | undefined)[]>;
}

function isUnlimited({ entry }: Scaled, axis: number): boolean {
  return entry.object.space.limits[axis] === Infinity;
}

/** A scale with several axes is a dimension only as a netCDF coordinate variable. */
function isDimension({ entry, scaling }: Scaled): boolean {
  const rank = entry.object.space.shape.length;
  return scaling.label !== undefined && (rank === 1 || (rank > 1 && scaling.ids !== undefined));
}

class Scales {
  readonly all: Scale[] = [];
  readonly #byFile = new Map<StoredFile, Map<string, Scale[]>>();

  add(scaled: Scaled): void {
    const { entry, scaling } = scaled;
    const scale = { ...scaled, id: scaling.id ?? this.all.length, home: entry.parent ?? entry };
    const byKey = this.#byFile.get(entry.file) ?? new Map<string, Scale[]>();
    this.#byFile.set(entry.file, byKey);
    for (const key of [`address ${entry.object.address}`, `id ${scale.id}`])
      byKey.set(key, [...(byKey.get(key) ?? []), scale]);
    this.all.push(scale);
  }

  /** Of the names that a scale has, the nearest to its user. */
  find(user: Entry, key: string): Scale | undefined {
    const names = this.#byFile.get(user.file)?.get(key) ?? [];
    if (names.length < 2) return names[0];
    const near = [...ancestorsOf(user)].flatMap((group) =>
      names.filter(({ entry }) => entry.parent === group),
    );
    return near.find(({ entry }) => entry === user) ?? near[0] ?? names[0];
  }

  of({ entry, scaling }: Scaled, axis: number): Scale | undefined {
    if (axis === 0 && isDimension({ entry, scaling }))
      return this.find(entry, `address ${entry.object.address}`);
    // Of several scales on one axis, the netCDF library takes the last.
    const address = scaling.attached?.[axis]?.at(-1);
    if (address !== undefined) return this.find(entry, `address ${address}`);
    return scaling.ids?.[axis] === undefined ? undefined : this.find(entry, `id ${scaling.ids[axis]}`);
  }
}

export function shareDimensions(datasets: readonly Scaled[], variant: Hdf5Variant): SharedDimensions {
  const scales = new Scales();
  for (const dataset of datasets.filter(isDimension)) scales.add(dataset);

  const used = datasets.map((dataset) =>
    dataset.entry.object.space.shape.map((length, axis): Scale | undefined => {
      const scale = dataset.scaling.isPlaceholder ? undefined : scales.of(dataset, axis);
      // Only netCDF says that a dataset goes on, in fill, as far as its unlimited dimension does.
      const grows = variant === "netcdf4" && scale && isUnlimited(scale, 0) && isUnlimited(dataset, axis);
      if (!scale || (!grows && length !== scale.entry.object.space.shape[0])) return undefined;
      scale.longest = Math.max(scale.longest ?? 0, length);
      const above = new Set(ancestorsOf(dataset.entry));
      while (!above.has(scale.home) && scale.home.parent) scale.home = scale.home.parent;
      return scale;
    }),
  );

  const declared = new Map<Entry, Dimension[]>();
  const names = new Map<Entry, Namespace>();
  const dimensions = new Map<Scale, Dimension>();
  // A group's own dimensions have first pick of the names.
  const moved = (scale: Scale): number => Number(scale.home !== scale.entry.parent);
  for (const scale of scales.all.toSorted((a, b) => moved(a) - moved(b) || a.id - b.id)) {
    const { home, entry } = scale;
    const taken = names.get(home) ?? new Namespace();
    const size = scale.longest ?? entry.object.space.shape[0];
    // To netCDF, a dimension of no length is unlimited.
    const dimension = {
      name: taken.claim(entry.name),
      size,
      ...((isUnlimited(scale, 0) || size === 0) && { unlimited: true }),
    };
    names.set(home, taken);
    dimensions.set(scale, dimension);
    if (!declared.has(home)) declared.set(home, []);
    declared.get(home)?.push(dimension);
  }
  const axes = datasets.map(
    ({ entry }, index) => [entry, used[index].map((scale) => scale && dimensions.get(scale))] as const,
  );
  return { declared, axes: new Map(axes) };
}
