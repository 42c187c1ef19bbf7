// Makes each case from test-data, and puts it through the library.
import { readdirSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { toDataset } from "../../packages/convert/dist/draft.js";
import { convert, MemorySink, open, SciconvError, validate } from "../../packages/convert/dist/index.js";
import { lift } from "../../packages/convert/dist/lift.js";
import { Cursor } from "../../packages/hdf5/dist/cursor.js";
import { lookup3 } from "../../packages/hdf5/dist/lookup3.js";
import { allVariables, createDataset, Surveyor } from "../../packages/model/dist/internal.js";
import { root } from "../workspace.js";
import { cardsIn, mutateBytes, mutateCard, mutateJson, tellingPlaces } from "./mutate.js";

/** @import { Dataset, FormatName } from "../../packages/convert/dist/index.js" */
/** @import { Random } from "./random.js" */
/** @typedef {{ name: string, bytes: Buffer, weight: number, format: string, residue?: string, places: number[], cards: number[] }} Seed */
/** @typedef {{ from: string, bytes: Buffer, residue?: string, action: "read" | "validate" | FormatName }} Case */

/** Low, so that what is allowed is over in a moment. A case that is slow or large all the same has got round them. */
const limits = { expansion: 2, tile: 8 << 20, read: 8 << 20, header: 8 << 20, objects: 20_000 };

/** @type {FormatName[]} */
const WRITERS = ["fits", "fits", "cdf1", "cdf5", "cdf5", "datamap", "mdv", "netcdf4", "hdf5"];
/** @type {Record<string, string>} */
const PARSER_OF = { cdf1: "netcdf", cdf2: "netcdf", cdf5: "netcdf", netcdf4: "hdf5" };

/** @param {Dataset} file @returns {string} */
const residueName = (file) => (file.format === "fits" ? "SCICONV" : "sciconv");

/** Each extension alone, after the primary HDU, makes cheaper cases. @param {Buffer} bytes @returns {Buffer[]} */
function singleExtensions(bytes) {
  const starts = cardsIn(bytes).filter((at) => bytes.toString("latin1", at, at + 8) === "XTENSION");
  return starts.length < 2
    ? []
    : starts.map((at, index) =>
        Buffer.concat([bytes.subarray(0, starts[0]), bytes.subarray(at, starts[index + 1])]),
      );
}

/** @param {string} target @returns {Promise<Seed[]>} */
export async function seedsFor(target) {
  const folder = join(root, "test-data");
  /** @type {Seed[]} */
  const seeds = [];
  for (const name of readdirSync(folder, { recursive: true, encoding: "utf8" }).sort()) {
    if (name.startsWith("faults") || !statSync(join(folder, name)).isFile()) continue;
    const whole = readFileSync(join(folder, name));
    const file = await open(whole).catch(() => undefined);
    if (!file?.format) continue;
    await file.close();
    const { format } = file;
    const text = file.attributes.get(residueName(file))?.value;
    const residue = typeof text === "string" ? text : undefined;
    if (target === "residue" ? !residue : (PARSER_OF[format] ?? format) !== target) continue;
    const parts = target === "fits" && !residue ? singleExtensions(whole) : [];
    // Small files are chosen more often: they cost less, and each of their bytes is hit sooner.
    const weight = 1 / (whole.length / 1000 + allVariables(file).length + 8) ** 1.5;
    for (const bytes of [whole, ...parts]) {
      // Few changes to a compressed file get as far as the parser.
      const share = /\.(gz|bz2)$/.test(name)
        ? 0.05
        : parts.length === 0
          ? 1
          : bytes === whole
            ? 0.5
            : 4 / parts.length;
      seeds.push({
        name,
        bytes,
        format,
        residue,
        weight: weight * share,
        places: tellingPlaces(bytes),
        cards: target === "fits" ? cardsIn(bytes) : [],
      });
    }
  }
  return seeds;
}

/** @param {string} target @param {Seed[]} seeds @param {Random} random @returns {Case} */
export function makeCase(target, seeds, random) {
  const { name: from, bytes: original, format, residue, places, cards } = random.weighted(seeds);
  const writer = random.pick(WRITERS);
  if (target === "residue") {
    // A format's own notes are read only by its writer.
    const origin = /** @type {FormatName} */ (/"format":"(\w+)"/.exec(residue ?? "")?.[1]);
    /** @type {Case["action"]} */
    const action = random.below(8) ? "read" : WRITERS.includes(origin) && random.below(2) ? origin : writer;
    return { from, bytes: original, residue: mutateJson(residue ?? "", random), action };
  }
  /** @type {Buffer} */
  let bytes = Buffer.from(original);
  for (let left = random.pick([1, 1, 1, 2, 2, 3, 6]); left > 0; left--)
    bytes =
      cards.length > 0 && random.below(3)
        ? mutateCard(bytes, cards, random)
        : mutateBytes(bytes, places, random);
  const turn = random.below(20);
  const back = format === "hdf5" || format === "netcdf4" ? "cdf5" : /** @type {FormatName} */ (format);
  return {
    from,
    bytes,
    action: turn < 15 ? "read" : turn < 19 ? "validate" : random.pick([writer, back]),
  };
}

/** The files that residue is tried on, which stay as they are. @type {Map<Buffer, Dataset>} */
const opened = new Map();

/** @type {Buffer | undefined} */
let mending;

/** Nearly every change to HDF5's newer structures would stop at their checksums. They are mended as they are met. */
export function mendChecksums() {
  const { checksum } = Cursor.prototype;
  Cursor.prototype.checksum = function (at, covered) {
    const start = this.storage.base + this.start;
    const stored = mending?.subarray(start, start + this.data.length);
    if (stored?.equals(this.data)) {
      stored.writeUInt32LE(lookup3(covered), at);
      this.data.set(stored.subarray(at, at + 4), at);
    }
    return checksum.call(this, at, covered);
  };
}

/** @param {unknown} error @returns {string} */
function codeOf(error) {
  // No disk is involved, so an I/O error is the HDF5 library refusing what we gave it.
  if (!(error instanceof SciconvError) || error.code === "io") throw error;
  // Under these limits, nothing should be too large to allocate.
  if (error.code === "unsupported" && error.cause instanceof RangeError) throw error.cause;
  return error.code;
}

/** @param {Dataset} file @returns {Promise<string>} */
async function readAll(file) {
  /** @type {string} */
  let outcome = file.refused[0]?.error.code ?? "done";
  for (const variable of allVariables(file)) {
    // A long axis is sampled all along its length.
    const step = variable.shape.map((size) => (size > 64 ? Math.ceil(size / 13) : 1));
    await variable.read({ step }).catch((error) => {
      outcome = codeOf(error);
    });
  }
  return outcome;
}

/** Returns "done", "invalid" or the code of a typed error. Throws anything else. @param {Case} example @returns {Promise<string>} */
export async function runCase({ bytes, residue, action }) {
  const sink = new MemorySink();
  /** @type {Dataset | undefined} */
  let own;
  mending = residue === undefined ? bytes : undefined;
  try {
    if (action === "validate") return (await validate(bytes, { limits })).valid ? "done" : "invalid";
    const file = (residue !== undefined && opened.get(bytes)) || (await open(bytes, { limits }));
    if (residue === undefined) own = file;
    else opened.set(bytes, file);
    if (action === "read" && residue === undefined) return await readAll(file);
    const attributes = new Map(file.attributes);
    if (residue !== undefined) attributes.set(residueName(file), { type: { kind: "text" }, value: residue });
    if (action === "read") {
      const context = { report() {}, survey: new Surveyor(undefined), signal: undefined };
      const lifted = toDataset(await lift({ ...file, attributes }, context), undefined);
      return await readAll(createDataset({ ...lifted, guard: file.guard }));
    }
    await convert({ ...file, attributes }, sink, { to: action, lossy: true, salvage: true });
  } catch (error) {
    return codeOf(error);
  } finally {
    mending = undefined;
    await own?.close();
  }
  // Whatever went in, what comes out is sound.
  const [refusal] = (await open(sink.bytes())).refused;
  if (refusal) throw new Error(`the output is refused: ${refusal.error.message}`);
  return "done";
}
