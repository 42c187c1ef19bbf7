// The length, then the Rice-coded data, which the HDF5 library decodes for us.
import { BlockCursor, tooLong } from "@sciconv/codecs";
import { type Library, loadLibrary, openLibraryFile, withMemory } from "../h5wasm.ts";
import type { FilterContext } from "./filter.ts";
import { DATASET_NAME, oneChunkHead } from "./one-chunk-file.ts";

const SZIP = 4;
const MAX_BLOCK_PIXELS = 32;
const MAX_LINE_BLOCKS = 128;

export async function decode(
  bytes: Uint8Array,
  { parameters, maxBytes }: FilterContext,
): Promise<Uint8Array> {
  const length = new BlockCursor(bytes, "little").uint32();
  if (length > maxBytes) throw tooLong(maxBytes);
  checkParameters(parameters, length);
  const library = await loadLibrary();
  return await throughLibrary(library, bytes, parameters, length);
}

/** The decoder divides by these and allocates by them, unchecked. */
function checkParameters(parameters: readonly number[], length: number): void {
  const [, blockPixels, pixelBits, linePixels] = parameters;
  const valid =
    parameters.length === 4 &&
    blockPixels >= 2 &&
    blockPixels <= MAX_BLOCK_PIXELS &&
    blockPixels % 2 === 0 &&
    linePixels >= blockPixels &&
    linePixels <= blockPixels * MAX_LINE_BLOCKS &&
    ((pixelBits >= 1 && pixelBits <= 24) || pixelBits === 32 || pixelBits === 64);
  if (!valid) throw new Error("its parameters are out of range");
  if (length === 0) throw new Error("it holds nothing");
}

async function throughLibrary(
  library: Library,
  bytes: Uint8Array,
  parameters: readonly number[],
  plainBytes: number,
): Promise<Uint8Array> {
  const head = oneChunkHead({ filter: SZIP, parameters, storedBytes: bytes.length, plainBytes });
  const file = openLibraryFile(library);
  try {
    await file.write(0, head);
    await file.write(head.length, bytes);
    return readDataset(library, file.path, plainBytes);
  } finally {
    await file.close();
  }
}

function readDataset(library: Library, path: string, length: number): Uint8Array {
  const id = library.open(path, library.H5F_ACC_RDONLY, false, -1, -1);
  try {
    return withMemory(library, length, (pointer) => {
      library.get_dataset_data(id, DATASET_NAME, null, null, null, BigInt(pointer));
      return library.HEAPU8.slice(pointer, pointer + length);
    });
  } finally {
    library.close_file(id);
  }
}
