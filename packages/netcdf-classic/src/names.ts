import { encodeUtf8 } from "@sciconv/model/internal";

/** NC_MAX_NAME is 256 bytes. Shortened names leave room for a suffix that makes them unique. */
const MAX_BYTES = 256;
const SHORTENED_BYTES = 240;

/** The nearest name that netCDF allows: the name itself if it is legal. */
export function legalName(name: string): string {
  if (/^\w[\w.+-]{0,255}$/.test(name)) return name;
  let legal = name
    .normalize("NFC")
    .replace(/[^ -.0-~\u0080-\ud7ff\ue000-\u{10ffff}]/gu, "_")
    .replace(/ +$/, "");
  if (!/^[\w\u0080-\u{10ffff}]/u.test(legal)) legal = `_${legal}`;
  if (encodeUtf8(legal).length <= MAX_BYTES) return legal;
  const characters = [...legal].slice(0, SHORTENED_BYTES);
  while (encodeUtf8(characters.join("")).length > SHORTENED_BYTES) characters.pop();
  return characters.join("").replace(/ +$/, "");
}
