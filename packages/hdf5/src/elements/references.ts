// A reference is read as text: the path of its object, and for a region the selection too.
import { decodeText, elementsOf } from "@sciconv/model/internal";
import { Cursor } from "../cursor.ts";
import type { StoredFile } from "../file.ts";
import { readGlobalObject } from "../heap/global.ts";
import type { REFERENCES } from "../message/datatype.ts";
import { parseSelection, selectionText } from "../message/selection.ts";
import type { Decoder, Surroundings } from "./decoder.ts";

const [TO_OBJECT, TO_REGION, TO_ATTRIBUTE] = [2, 3, 4];
const IN_OTHER_FILE = 1;

/** A null reference is empty. An object that no link leads to has only its address. */
function pathAt({ paths }: StoredFile, address: number | undefined): string {
  return address ? (paths.get(address) ?? `#${address}`) : "";
}

async function regionText(stored: Cursor, file: StoredFile): Promise<string> {
  const region = await readGlobalObject(stored, "region reference");
  return region ? pathAt(file, region.address()) + selectionText(parseSelection(region)) : "";
}

/** The one type that replaced both older ones in HDF5 1.12. */
async function revisedText(stored: Cursor, file: StoredFile): Promise<string> {
  const [kind, flags] = stored.uints(2, 1);
  const isInline = kind === TO_OBJECT && !(flags & IN_OTHER_FILE);
  const body = isInline ? stored : await readGlobalObject(stored.skip(4), "reference");
  if (!body) return "";
  const string = (): string => decodeText(body.bytes(body.uint(2)));
  const address = body.part(body.uint(1)).optionalAddress();
  const object = flags & IN_OTHER_FILE ? `${string()}#${address}` : pathAt(file, address);
  if (kind === TO_REGION) return object + selectionText(parseSelection(body.skip(8)));
  return kind === TO_ATTRIBUTE ? `${object}@${string()}` : object;
}

export function referenceDecoder(
  to: (typeof REFERENCES)[number],
  size: number,
  { file }: Surroundings,
): Decoder {
  const type = { kind: "text" } as const;
  return {
    type,
    shape: [],
    async decode({ bytes, count, stride }) {
      const texts: string[] = [];
      for (let index = 0; index < count; index++) {
        const stored = new Cursor(
          file.storage,
          "reference",
          0,
          bytes.subarray(index * stride, index * stride + size),
        );
        if (to === "object") texts.push(pathAt(file, stored.optionalAddress()));
        else texts.push(await (to === "region" ? regionText : revisedText)(stored, file));
      }
      return elementsOf(type, texts).block;
    },
  };
}
