// The standard header items proposed in section 5 of the Japanese FITS guide (1993). They are only advice.
import { quoted } from "@sciconv/model/internal";
import type { Hdu } from "../hdu.ts";
import { MAX_INDEX, numbered } from "../header/mandatory.ts";
import type { Rule } from "../rules.ts";
import type { Profile } from "./profile.ts";

function advice(section: string): Rule {
  return { severity: "advice", clause: `Japanese FITS guide (1993) section ${section}` };
}

type Items = readonly [subject: string, keywords: string];

const COMMON: readonly Items[] = [
  ["the time of observation", "DATE-OBS UT JST JST-STRT JST-END LST EXPTIME AIRMASS ZD"],
  ["the target", "OBJECT RA DEC EQUINOX DATA-TYP"],
  [
    "the site, telescope and origin",
    "LONGITUD LATITUDE ALTITUDE TELESCOP FOCPOS TEL-POSE ORIGIN DATE OBSERVER",
  ],
  ["the detector", "DETECTOR SOURCE BIN-FCT1 BIN-FCT2 CAM-TEMP"],
  ["history and comments", "HISTORY COMMENT"],
];
const IMAGING: Items = ["imaging", "INSTRUME FILTER SKY-MAG"];
const SPECTROSCOPY: Items = ["spectroscopy", "INSTRUME FILTER GRATING GRAT-ANG DISPAXIS"];

const SEXAGESIMAL = /^ *[+-]?\d{1,3}:[0-5]\d:[0-5]\d(\.\d*)?$/;

/** The guide also lists BLOCKED, which FITS 4.0 deprecates. */
function arrayItems(rank: number, bitpix: number): Items {
  const perAxis = ["CRPIX", "CRVAL", "CTYPE", "CDELT", "CROTA"].flatMap((stem) => numbered(stem, rank));
  return ["the array", ["BSCALE", "BZERO", "BUNIT", ...(bitpix > 0 ? ["BLANK"] : []), ...perAxis].join(" ")];
}

export const japan1993: Profile = {
  check(hdu: Hdu, primary: Hdu) {
    const prefix = hdu.compressed === "image" ? "Z" : "";
    const isImage = hdu.kind === "image" || prefix !== "";
    const rank = isImage ? Math.max(0, Math.min(MAX_INDEX, hdu.number(`${prefix}NAXIS`) ?? 0)) : 0;
    for (const [entry] of hdu.matching(/^(UT|JST|JST-STRT|JST-END|LST|ZD|RA|DEC)$/)) {
      if (!SEXAGESIMAL.test(entry.text ?? ""))
        hdu.report(
          advice("5.2"),
          `${quoted(entry.text ?? entry.token)} is not a string like 13:29:24`,
          entry,
        );
    }
    // The items describe an observation: each image, or else what an empty primary header leads up to.
    const bare = !primary.number("NAXIS");
    const stands =
      hdu === primary ? !bare || hdu.dataOffset >= hdu.file.source.size : bare && hdu.index === 1;
    if (rank === 0 && !stands) return;
    const present = new Set([...primary.entries, ...hdu.entries].map(({ keyword }) => keyword));
    const spectrum = rank === 1 || present.has("DISPAXIS") || present.has("GRATING");
    const ofImage = rank
      ? [arrayItems(rank, hdu.number(`${prefix}BITPIX`) ?? 0), spectrum ? SPECTROSCOPY : IMAGING]
      : [];
    for (const [subject, keywords] of [...COMMON, ...ofImage]) {
      const absent = keywords.split(" ").filter((keyword) => !present.has(keyword));
      if (absent.length)
        hdu.report(advice("5.1"), `standard items for ${subject} are absent: ${absent.join(", ")}`);
    }
  },
};
