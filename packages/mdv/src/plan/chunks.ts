// Chunks, from the attributes and variables that `describeChunks` made of them.
import {
  type Attributes,
  byteLength,
  encodeLatin1,
  encodeNumbers,
  itemSize,
  misfit,
  textOf,
  typeName,
  type VariableParts,
} from "@sciconv/model/internal";
import { takeMembers } from "../attributes.ts";
import {
  ANGLE_CHUNKS,
  CHUNK_ATTRIBUTES,
  RADAR_ATTRIBUTES,
  RADAR_CHUNK,
  RADAR_LAYOUT,
  type RadarParameters,
  RESIDUE_CHUNK,
} from "../chunks.ts";
import type { MdvChunk } from "../contents.ts";
import type { Variant } from "../headers/layouts.ts";
import { encodeStruct } from "../headers/struct.ts";
import { fromMembers, loadNotes, type Members, type Notes } from "../notes.ts";
import { RESIDUE_NAME } from "../signature.ts";
import { numbersIn } from "./context.ts";

function chunkOf(variant: Variant, members: Members, data: Uint8Array): MdvChunk {
  return { header: { ...fromMembers(variant.layouts.chunk, members), size: data.length }, data };
}

async function fromVariable(
  variable: VariableParts,
  variant: Variant,
  signal?: AbortSignal,
): Promise<MdvChunk> {
  if (itemSize(variable.type) === undefined)
    throw misfit(`variable ${variable.name}`, `a chunk cannot hold ${typeName(variable.type)}`);
  const layout = variant.layouts.chunk;
  const noted = fromMembers(layout, (await loadNotes("chunk", variable.origin))?.chunk ?? {});
  const header = takeMembers(layout, noted, CHUNK_ATTRIBUTES, variable.attributes);
  const angles = variable.type.kind === "uint8" ? undefined : ANGLE_CHUNKS.get(header.chunk_id);
  if (!angles) return { header: { ...header, size: byteLength(variable) }, data: variable };
  const degrees = await numbersIn(variable, signal);
  const parts =
    angles.kind === "float32"
      ? [encodeNumbers("int32", [degrees.length], "big"), encodeNumbers("float32", degrees, "big")]
      : [
          encodeNumbers(
            "int32",
            degrees.map((angle) => Math.round(angle * 1e6)),
            "big",
          ),
        ];
  const data = Uint8Array.from(parts.flatMap((part) => [...part]));
  return { header: { ...header, size: data.length }, data };
}

/** Without notes, a few attributes that happen to start with `radar_` do not make a chunk. */
function radarChunk(
  attributes: Attributes,
  noted: Notes["file"]["radar"],
  variant: Variant,
): MdvChunk | undefined {
  const numeric = Object.values(RADAR_ATTRIBUTES).filter((name) => !name.endsWith("name"));
  const has = (name: string): boolean => attributes.has(name);
  if (!(noted ? numeric.some(has) : numeric.every(has))) return undefined;
  const [, header = { chunk_id: RADAR_CHUNK, info: "DsRadar params" }, members = {}] = noted ?? [];
  const radar = takeMembers<RadarParameters>(
    RADAR_LAYOUT,
    fromMembers(RADAR_LAYOUT, members),
    RADAR_ATTRIBUTES,
    attributes,
  );
  return chunkOf(variant, header, encodeStruct(RADAR_LAYOUT, radar));
}

export async function planChunks(
  variables: readonly VariableParts[],
  attributes: Attributes,
  notedRadar: Notes["file"]["radar"],
  variant: Variant,
  signal?: AbortSignal,
): Promise<MdvChunk[]> {
  const chunks: MdvChunk[] = [];
  for (const variable of variables) chunks.push(await fromVariable(variable, variant, signal));
  const radar = radarChunk(attributes, notedRadar, variant);
  if (radar) chunks.splice(notedRadar?.[0] ?? 0, 0, radar);
  const residue = textOf(attributes.get(RESIDUE_NAME));
  if (residue !== undefined)
    chunks.push(chunkOf(variant, { chunk_id: RESIDUE_CHUNK, info: RESIDUE_NAME }, encodeLatin1(residue)));
  return chunks;
}
