import { DamagedInputError, type SciconvError, UnsupportedError } from "../errors.ts";
import { decodeLatin1 } from "../values/text.ts";
import { type ByteSource, readUpTo } from "./source.ts";

const HDF5_SIGNATURE = "\x89HDF\r\n\x1a\n";

/** Things that people mistake for a file we read, told by their first bytes. */
const LOOK_ALIKES: readonly (readonly [matches: (head: string) => boolean, name: string, hint?: string])[] = [
  [(head) => head.startsWith("SIMPLE  ="), "a FITS file"],
  [(head) => head.startsWith("XTENSION="), "a FITS extension without its primary header"],
  [(head) => ["CDF\x01", "CDF\x02", "CDF\x05"].includes(head.slice(0, 4)), "a netCDF classic file"],
  [
    (head) => [0, 512, 1024, 2048, 4096].some((at) => head.startsWith(HDF5_SIGNATURE, at)),
    "an HDF5 or netCDF-4 file",
  ],
  [(head) => head.startsWith("\x0e\x03\x13\x01"), "an HDF4 file"],
  [
    (head) => /^\xcd[\xf2\xf3]/.test(head) || head.startsWith("\0\0\xff\xff\0\0\xff\xff"),
    "a NASA CDF file, which is not netCDF",
  ],
  [(head) => ["\0\0\x37\x3e", "\0\0\x37\x48"].includes(head.slice(4, 8)), "an MDV file"],
  [(head) => head.startsWith("\x01\0\x01\0"), "a SuperDARN DataMap file"],
  [(head) => head.startsWith("GRIB"), "a GRIB file"],
  [(head) => head.startsWith("ustar", 257), "a tar archive", "Unpack it first."],
  [(head) => head.startsWith("PK\x03\x04"), "a zip archive", "Unpack it first."],
  [(head) => head.startsWith("BZh"), "compressed twice, first with bzip2", "Decompress it first."],
  [(head) => head.startsWith("\x1f\x8b"), "compressed twice, first with gzip", "Decompress it first."],
  [(head) => head.startsWith("\x1f\x9d"), "a Unix .Z file", "Decompress it first."],
  [(head) => head.startsWith("\xfd7zXZ"), "xz-compressed", "Decompress it first."],
  [(head) => head.startsWith("\x28\xb5\x2f\xfd"), "zstd-compressed", "Decompress it first."],
  [(head) => head.startsWith("\x89PNG"), "a PNG image"],
  [(head) => head.startsWith("\xff\xd8\xff"), "a JPEG image"],
  [(head) => head.startsWith("%PDF"), "a PDF document"],
  [(head) => head.startsWith("version https://git-lfs"), "a Git LFS pointer", 'Run "git lfs pull".'],
  [
    (head) => /^\s*(<[?!][^>]*>\s*)*<mdv[\s>]/.test(head),
    "MDV-XML, a variant of MDV that sciconv does not read",
  ],
  [
    (head) => /^(\xef\xbb\xbf)?\s*<[!?a-z]/i.test(head),
    "an HTML or XML page",
    "A download may have saved an error page.",
  ],
  [(head) => /^netcdf\s/.test(head), "CDL text", '"ncgen" turns it into netCDF.'],
  [(head) => /^[\t\n\r -~]+$/.test(head), "plain text"],
];

/** The file is not of the format at all. */
export class WrongFormatError extends UnsupportedError {}

/** The error for a file that is not `expected`, saying what it appears to be. */
export async function wrongFormat(source: ByteSource, expected: string): Promise<SciconvError> {
  const file = source.name;
  if (source.size === 0) return new DamagedInputError("the file is empty", { file });
  const head = decodeLatin1(await readUpTo(source, 0, 4104));
  if (
    ["SIMPLE  =", "CDF\x01", HDF5_SIGNATURE].some(
      (signature) => signature.length > head.length && signature.startsWith(head),
    )
  ) {
    return new DamagedInputError(`the file is cut short after ${head.length} bytes`, { file });
  }
  const [, name, hint] = LOOK_ALIKES.find(([matches]) => matches(head)) ?? [];
  const first = Array.from(head.slice(0, 8), (char) => char.charCodeAt(0).toString(16).padStart(2, "0")).join(
    " ",
  );
  const seen = name ? `it appears to be ${name}` : `it starts with the bytes ${first}`;
  return new WrongFormatError(`not ${expected}: ${seen}`, { file, hint });
}
