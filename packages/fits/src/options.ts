import { UsageError, type WriteOptions } from "@sciconv/model/internal";

/** How FITS is written, by `convert` or `writeFits`. */
export interface FitsOptions {
  /** Compress images and binary tables in tiles. Nothing is lost, unless `quantize` is given. */
  readonly compress?: "rice" | "gzip";
  /** With `compress`: round floating-point images to steps of their noise divided by this. 4 is usual. */
  readonly quantize?: number;
  /** With `compress`: the size of an image's tiles, NAXIS1 first. Default: whole rows. */
  readonly tile?: readonly number[];
  /** Give every HDU a CHECKSUM and DATASUM. */
  readonly checksum?: boolean;
}

/** The options of `writeFits`. */
export interface WriteFitsOptions extends FitsOptions, WriteOptions {
  /** Leave at least this many blank cards in each header, so that keywords can be added in place. */
  readonly spareCards?: number;
}

const MAX_SPARE_CARDS = 100_000;

export function checkFitsOptions({ compress, quantize, tile, spareCards = 0 }: WriteFitsOptions): void {
  if (compress !== undefined && compress !== "rice" && compress !== "gzip") {
    throw new UsageError(`FITS cannot be compressed with "${compress}"`, { hint: "Choose from: rice, gzip" });
  }
  if (!compress && (quantize !== undefined || tile !== undefined)) {
    throw new UsageError("quantize and tile apply only to compressed output", {
      hint: "Add --compress rice.",
    });
  }
  if (quantize !== undefined && !(quantize > 0 && Number.isFinite(quantize)))
    throw new UsageError("quantize must be a number above 0");
  if (
    tile !== undefined &&
    !(Array.isArray(tile) && tile.length > 0 && tile.every((size) => Number.isSafeInteger(size) && size > 0))
  ) {
    throw new UsageError("tile must list whole numbers above 0");
  }
  if (!Number.isInteger(spareCards) || spareCards < 0 || spareCards > MAX_SPARE_CARDS) {
    throw new UsageError(`spareCards must be a whole number up to ${MAX_SPARE_CARDS}`);
  }
}
