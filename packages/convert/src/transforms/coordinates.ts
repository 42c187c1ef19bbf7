// Gives grids and radar scans the latitude and longitude of every cell, as CF auxiliary coordinates.
import { findRoles, isLatitude, isLongitude, positionsOfGrid } from "@sciconv/mdv/internal";
import { textAttribute, textOf, UnsupportedError } from "@sciconv/model/internal";
import { byName, type Scope, segment } from "../draft.ts";
import { hasWorldCoordinates } from "../formats/fits/meaning.ts";
import type { Context } from "../passes/pass.ts";
import { Workshop } from "../passes/variable-pass.ts";

export async function addCoordinates(root: Scope, { signal, report }: Context): Promise<void> {
  const { grids } = findRoles(root.variables);
  // The positions that FITS keywords give are added by a pass, since they must vanish on the way back.
  if (grids.length === 0 && !hasWorldCoordinates(root, true))
    report("warning", "/", "it has no CF grid, so no latitude and longitude are added");
  const variables = byName(root.variables);
  const make = new Workshop();
  const added = new Map<string, string[]>();
  for (const grid of grids) {
    const { field, x, y, z, mapping } = grid;
    const listed = textOf(field.attributes.get("coordinates"))?.split(/\s+/).filter(Boolean) ?? [];
    const known = listed
      .flatMap((name) => variables.get(name) ?? [])
      .filter(({ dimensions }) => dimensions.length > 1);
    if (known.some(isLatitude) && known.some(isLongitude)) continue;
    const positions = await positionsOfGrid(grid, signal).catch((error: unknown) => {
      if (error instanceof UnsupportedError) return error.reason;
      throw error;
    });
    if (typeof positions === "string" || positions.length === 0) {
      report(
        "warning",
        `/${segment(field.name)}`,
        `has no latitude and longitude: ${positions.length ? positions : "its projection gives none"}`,
      );
      continue;
    }
    const key = JSON.stringify([
      mapping?.name,
      x.name,
      y.name,
      positions[0].dimensions.length > 2 && z?.name,
    ]);
    const names =
      added.get(key) ??
      positions.map((position) => {
        const name = make.name(root, position.name);
        root.variables.push({
          ...position,
          name,
          dimensions: [...position.dimensions],
          attributes: new Map(position.attributes),
        });
        return name;
      });
    added.set(key, names);
    field.attributes.set("coordinates", textAttribute([...listed, ...names].join(" ")));
  }
}
