// Cylindrical maps that reach beyond the edges which the standard gives their projection.
import type { Transform } from "@sciconv/wcs/internal";
import type { Scope } from "../../../draft.ts";
import type { Lowering } from "../../pass.ts";
import { type Described, transformOf } from "./described.ts";
import { worldAt } from "./evaluate.ts";

/**
 * Many maps run from 0 to 360 degrees with their reference point at one end. Their longitudes are plain to see,
 * so the map is read on. Nothing lies beyond a pole. Returns the description and the transform to use.
 */
export async function beyondEdges(
  described: Described,
  standard: Transform,
  root: Scope,
  { report, signal }: Lowering,
): Promise<[Described, Transform]> {
  const { site, axes, list } = described;
  const sky = standard.axes.filter(({ projected, unsupported }) => projected && !unsupported);
  if (list || sky.length === 0 || sky.some(({ pixelAxes }) => pixelAxes.length !== 1))
    return [described, standard];
  const [longitude, latitude] = ["longitude", "latitude"].map((kind) =>
    sky.findIndex((it) => it.kind === kind),
  );
  /** Whether one end of the axis is off the map, in line with the reference point. */
  const overruns = (transform: Transform, which: number): boolean => {
    const [along] = sky[which].pixelAxes;
    const reference = transform.axes.map((_, j) =>
      sky.some(({ pixelAxes }) => pixelAxes[0] === j)
        ? (transform.keywords.number(`CRPIX${j + 1}`) ?? 0) - 1
        : 0,
    );
    return [0, (axes[along]?.size ?? 1) - 1].some((end) =>
      Number.isNaN(worldAt(transform, standard.axes.indexOf(sky[which]), reference.with(along, end))),
    );
  };
  if (overruns(standard, latitude))
    report(
      "warning",
      site.path,
      "its map runs beyond a pole, so its sky has coordinates only with --coordinates, and NaN there",
    );
  if (!overruns(standard, longitude)) return [described, standard];
  report(
    "warning",
    site.path,
    "its map runs more than 180 degrees from the reference point; the longitudes are continued there, where astropy gives NaN",
  );
  const continued = { ...described, runsOn: true };
  return [continued, await transformOf(continued, root, signal)];
}
