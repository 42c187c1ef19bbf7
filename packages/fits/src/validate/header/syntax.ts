// The form of every record (FITS 4.0, sections 3.2, 3.3.1, 4.1 and 4.2).
import { decodeLatin1, hexByte, quoted, readUpTo } from "@sciconv/model/internal";
import { CARD_BYTES } from "../../header/card.ts";
import { isCommentary } from "../../header/keywords.ts";
import type { Hdu } from "../hdu.ts";
import { must, should } from "../rules.ts";
import { type Entry, typeOfToken } from "./entry.ts";

function checkMalformed(hdu: Hdu, entry: Entry): void {
  const { token, image } = entry;
  const noSlash = "the text after the value does not start with a slash";
  if (token === "") {
    const closed = /^ *'(?:[^']|'')*'(?!')/.test(image.slice(10, CARD_BYTES));
    if (closed) hdu.report(must("4.1.2.3"), noSlash, entry);
    else hdu.report(must("4.2.1.1"), "the string has no closing quote", entry);
  } else if (["real", "complex"].includes(typeOfToken(token.toUpperCase())))
    hdu.report(must("4.2.4"), `the exponent letter in ${quoted(token)} must be a capital`, entry);
  else if (typeOfToken(token.split(" ")[0]) !== "malformed") hdu.report(must("4.1.2.3"), noSlash, entry);
  else hdu.report(must("4.2"), `${quoted(token)} is not a quoted string, a logical or a number`, entry);
}

function checkRecord(hdu: Hdu, entry: Entry): void {
  const { keyword, image, card, offset } = entry;
  for (let at = 0; at < image.length; at += CARD_BYTES) {
    const record = image.slice(at, at + CARD_BYTES);
    const position = { keyword, card: card + at / CARD_BYTES, offset: offset + at };
    const odd = record.search(/[^ -~]/);
    if (odd >= 0) {
      const message = `the byte ${hexByte(record.charCodeAt(odd))} is not printable ASCII`;
      hdu.report(must("3.2"), message, { ...position, offset: position.offset + odd });
    }
    if (at > 0 && !/^CONTINUE {2,}'(?:[^']|'')*' *(\/.*)?$/s.test(record)) {
      const message =
        "a CONTINUE record should have blanks in bytes 9 and 10, and a slash before any comment";
      hdu.report(should("4.2.1.2"), message, position);
    }
  }
  if (!/^[A-Z0-9_-]*$/.test(keyword)) {
    const message = "a keyword must start in byte 1, and hold only capitals, digits, hyphens and underscores";
    hdu.report(must("4.1.2.1"), message, entry);
  }
  if (entry.type === "malformed") checkMalformed(hdu, entry);
  else if (entry.type === "undefined")
    hdu.report({ ...should("4.1.2.3"), severity: "advice" }, "the value is undefined", entry);
  else if (keyword === "CONTINUE")
    hdu.report(should("4.2.1.2"), "the record continues no string, so it counts as a comment", entry);
  else if (entry.type === "none" && image[8] === "=" && keyword !== "" && !isCommentary(keyword))
    hdu.report(should("4.1.2.2"), "no blank follows the equals sign, so the keyword has no value", entry);
}

export async function checkSyntax(hdu: Hdu): Promise<void> {
  for (const entry of hdu.entries) checkRecord(hdu, entry);
  const { source, signal } = hdu.file;
  const { endOffset } = hdu;
  const rest = decodeLatin1(await readUpTo(source, endOffset, hdu.dataOffset - endOffset, signal));
  const inEnd = rest.slice(3, CARD_BYTES).search(/[^ ]/);
  if (inEnd >= 0) {
    const card = (endOffset - hdu.offset) / CARD_BYTES + 1;
    const position = { card, keyword: "END", offset: endOffset + 3 + inEnd };
    hdu.report(must("4.4.1.1"), "the rest of the END record must be blank", position);
  }
  const inFill = rest.slice(CARD_BYTES).search(/[^ ]/);
  if (inFill >= 0) {
    const offset = endOffset + CARD_BYTES + inFill;
    hdu.report(must("3.3.1"), "the header must be filled with blanks after END", { offset });
  }
}
