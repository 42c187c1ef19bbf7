// A compressed HDU's header holds the original's, with the cards that the table needs for itself set aside
// under other keywords (FITS 4.0, sections 10.1.2, 10.3.1 and 10.3.4).
import { textAttribute } from "@sciconv/model/internal";
import { hasOriginalHeapStart } from "../hdu/structure.ts";
import { type Card, integer, logical, parseCard, withKeyword } from "../header/card.ts";
import type { Header } from "../header/header.ts";
import { renderCard } from "../header/render.ts";

type Aliases = readonly (readonly [plain: string, packed: string])[];

const SUMS: Aliases = [
  ["CHECKSUM", "ZHECKSUM"],
  ["DATASUM", "ZDATASUM"],
];

/** A `#` stands for an index. */
const ALIASES: Readonly<Record<"image" | "table", Aliases>> = {
  image: [
    ...["SIMPLE", "BITPIX", "NAXIS", "NAXIS#", "PCOUNT", "GCOUNT", "EXTEND", "BLOCKED"].map(
      (it) => [it, `Z${it}`] as const,
    ),
    ["XTENSION", "ZTENSION"],
    ...SUMS,
  ],
  table: [["NAXIS#", "ZNAXIS#"], ["PCOUNT", "ZPCOUNT"], ["THEAP", "ZTHEAP"], ["TFORM#", "ZFORM#"], ...SUMS],
};

/** Cards that describe the compression, or the table of tiles, and nothing of the original. */
const OWN = {
  image:
    /^(TFIELDS|THEAP|(TTYPE|TFORM|TUNIT|ZTILE|ZNAME|ZVAL)\d+|ZIMAGE|ZCMPTYPE|ZMASKCMP|ZQUANTIZ|ZDITHER0|ZBLANK|ZSCALE|ZZERO)$/,
  table: /^(ZTABLE|ZTILELEN|ZCTYP\d+)$/,
};

export type Packed = keyof typeof ALIASES;

function translate(keyword: string, what: Packed, from: 0 | 1): string | undefined {
  const [, stem, index] = /^(.*?)(\d*)$/.exec(keyword) ?? [];
  return ALIASES[what]
    .find((pair) => pair[from] === (index ? `${stem}#` : stem))
    ?.[1 - from].replace("#", index);
}

export const packedKeyword = (keyword: string, what: Packed): string | undefined =>
  translate(keyword, what, 0);

/** Whether a header already uses a keyword that compressing it would need. */
export function clashes(keyword: string, what: Packed): boolean {
  return OWN[what].test(keyword) || translate(keyword, what, 1) !== undefined;
}

export function cardImage(keyword: string, value: string | number | true, comment?: string): string {
  const attribute =
    typeof value === "string"
      ? textAttribute(value)
      : typeof value === "number"
        ? integer(value)
        : logical(value);
  return renderCard(keyword, attribute, { comment }) ?? "";
}

function renamed(card: Card, keyword: string): Card {
  return parseCard(withKeyword(card.image, keyword));
}

/** The original's cards. One that the table has too takes its place; the others stay where they are. */
function restore(header: Header, what: Packed): Card[] {
  return header.cards.flatMap((card): Card | Card[] => {
    if (card.form !== "value") return card;
    const { keyword } = card;
    const alias = packedKeyword(keyword, what);
    const original = translate(keyword, what, 1);
    const isSum = SUMS.some((pair) => pair.includes(keyword));
    if (original) return what === "table" && !isSum && header.find(original) ? [] : renamed(card, original);
    if (!alias) return OWN[what].test(keyword) ? [] : card;
    const setAside = header.find(alias);
    // The table's own checksums stand in for absent ones, so that the HDU goes on having them.
    if (isSum) return setAside ? [] : card;
    if (keyword === "THEAP" && hasOriginalHeapStart(header)) return card;
    return what === "table" && setAside ? renamed(setAside, keyword) : [];
  });
}

export function plainTableCards(header: Header): Card[] {
  return restore(header, "table");
}

export function plainImageCards(header: Header, primary: boolean): Card[] {
  const defaultName = header.text("EXTNAME") === "COMPRESSED_IMAGE" ? header.find("EXTNAME") : undefined;
  const cards = restore(header, "image").filter((card) => card !== defaultName);
  const isAny = (card: Card, pattern: RegExp): boolean => card.form === "value" && pattern.test(card.keyword);
  const own = (keyword: string, usual: string | number | true): Card =>
    cards.find(
      (card) =>
        card.form === "value" &&
        card.keyword === keyword &&
        (typeof usual !== "number" || card.attribute.value === usual),
    ) ?? parseCard(cardImage(keyword, usual));
  const axes = cards.filter((card) => isAny(card, /^(BITPIX|NAXIS\d*)$/));
  const rank = ({ keyword }: Card): number =>
    keyword === "BITPIX" ? -1 : Number(keyword.slice("NAXIS".length));
  axes.sort((a, b) => rank(a) - rank(b));
  const leading = primary
    ? /^(SIMPLE|XTENSION|BITPIX|NAXIS\d*|[PG]COUNT)$/
    : /^(SIMPLE|XTENSION|BITPIX|NAXIS\d*|[PG]COUNT|EXTEND|BLOCKED)$/;
  const blank =
    Number(header.find("ZBITPIX")?.attribute.value) > 0 && !header.find("BLANK")
      ? header.find("ZBLANK")
      : undefined;
  return [
    primary ? own("SIMPLE", true) : own("XTENSION", "IMAGE"),
    ...axes,
    ...(primary ? [] : [own("PCOUNT", 0), own("GCOUNT", 1)]),
    ...cards.filter((card) => !isAny(card, leading)),
    ...(blank ? [renamed(blank, "BLANK")] : []),
  ];
}
