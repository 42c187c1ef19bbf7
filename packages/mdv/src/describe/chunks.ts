// Chunks as attributes, coordinates, or failing that bytes.
import {
  type Attribute,
  decodeLatin1,
  decodeNumbers,
  numericAttribute,
  sameBytes,
  textAttribute,
  type VariableParts,
  viewOf,
} from "@sciconv/model/internal";
import { showMembers, texts } from "../attributes.ts";
import {
  ANGLE_CHUNKS,
  CHUNK_ATTRIBUTES,
  RADAR_ATTRIBUTES,
  RADAR_CHUNK,
  RADAR_LAYOUT,
  type RadarParameters,
  RESIDUE_CHUNK,
} from "../chunks.ts";
import type { Contents, MdvChunk } from "../contents.ts";
import type { ChunkHeader } from "../headers/layouts.ts";
import { decodeStruct, encodeStruct, sizeOf } from "../headers/struct.ts";
import { fromMembers, type Notes, originWith, toMembers } from "../notes.ts";
import { computedReader } from "../readers.ts";
import { RESIDUE_NAME } from "../signature.ts";
import type { Companions } from "./companions.ts";

interface DescribedChunks {
  readonly variables: readonly VariableParts[];
  readonly attributes: ReadonlyMap<string, Attribute>;
  readonly radar: Notes["file"]["radar"];
}

/** Undefined unless the attributes would give the same bytes back. */
function radarIn(header: ChunkHeader, bytes: Uint8Array): RadarParameters | undefined {
  if (header.chunk_id !== RADAR_CHUNK || bytes.length !== sizeOf(RADAR_LAYOUT)) return undefined;
  const radar = fromMembers<RadarParameters>(
    RADAR_LAYOUT,
    toMembers(RADAR_LAYOUT, decodeStruct(RADAR_LAYOUT, bytes)),
  );
  return sameBytes(encodeStruct(RADAR_LAYOUT, radar), bytes) ? radar : undefined;
}

function anglesIn(header: ChunkHeader, bytes: Uint8Array, made: Companions): VariableParts | undefined {
  const angles = ANGLE_CHUNKS.get(header.chunk_id);
  if (!angles || bytes.length < 8 || bytes.length % 4) return undefined;
  const { kind, name, description } = angles;
  const counted = kind === "float32";
  const values = decodeNumbers(kind, bytes.subarray(counted ? 4 : 0), "big") as Float32Array;
  if ((counted && viewOf(bytes).getInt32(0) !== values.length) || values.includes(Number.NaN))
    return undefined;
  const dimension = made.dimension(name, values.length);
  const attributes = new Map(texts({ long_name: description, units: "degree" }));
  if (!counted) attributes.set("scale_factor", numericAttribute("float64", [1e-6]));
  return {
    name: dimension.name,
    type: { kind },
    dimensions: [dimension],
    attributes,
    reader: computedReader(kind, ([at]) => values[at]),
  };
}

export function chunkName(index: number): string {
  return `chunk_${index}`;
}

function asBytes({ header, data }: MdvChunk, index: number, made: Companions): VariableParts {
  const reader = data instanceof Uint8Array ? computedReader("uint8", ([at]) => data[at]) : data.reader;
  const name = made.name(chunkName(index));
  return {
    name,
    type: { kind: "uint8" },
    dimensions: [made.dimension(`${name}_byte`, header.size)],
    attributes: new Map(),
    reader,
  };
}

export function describeChunks({ chunks, variant }: Contents, made: Companions): DescribedChunks {
  const layout = variant.layouts.chunk;
  const variables: VariableParts[] = [];
  const attributes = new Map<string, Attribute>();
  let radar: DescribedChunks["radar"];
  for (const [index, chunk] of chunks.entries()) {
    const { header, data } = chunk;
    const bytes = data instanceof Uint8Array ? data : undefined;
    const parameters = bytes && !radar && radarIn(header, bytes);
    if (parameters) {
      for (const entry of showMembers(RADAR_LAYOUT, parameters, RADAR_ATTRIBUTES, true))
        attributes.set(...entry);
      radar = [index, toMembers(layout, header), toMembers(RADAR_LAYOUT, parameters)];
    } else if (header.chunk_id === RESIDUE_CHUNK && bytes && !attributes.has(RESIDUE_NAME)) {
      attributes.set(RESIDUE_NAME, textAttribute(decodeLatin1(bytes)));
    } else {
      const variable = (bytes && anglesIn(header, bytes, made)) ?? asBytes(chunk, index, made);
      variables.push({
        ...variable,
        attributes: new Map([...variable.attributes, ...showMembers(layout, header, CHUNK_ATTRIBUTES, true)]),
        origin: originWith(() => ({ chunk: toMembers(layout, header) })),
      });
    }
  }
  return { variables, attributes, radar };
}
