// Keywords that name columns by number but are attributes of the table, having two indexes or no single owner.

/** The numbers in each pattern that are columns are captured (FITS 4.0, table 22). */
const PATTERNS = [
  /^(TPC?|TCD?)(\d+)(_)(\d+)([A-Z]?)$/,
  /^(TP?[VS]|\dP?[VS])(\d+)(_(?:\d+|X)[A-Z]?)$/,
  /^(TDESC|TCRDE|TCSYE|TCZPH|TCZP|TCPER|TCPR|LONP|LATP|EQUI|RADE|RFRQ|RWAV|SPEC|SOBS|SSRC|VSYS|ZSOU|VANG|WCS[NTX]|WCAX|MJDOB|MJDA|DOBS|DAVG|OBSG[XYZ]|FZALG|\d(?:CRDE|CSYE|CRD|CSY|CNAM))(\d+)([A-Z]?)$/,
];

/**
 * The keyword once the columns have moved; undefined if a column that it speaks of has gone.
 * `numbers[n - 1]` is what column n has become, or 0.
 */
export function renumbered(keyword: string, numbers: readonly number[]): string | undefined {
  const parts = PATTERNS.map((pattern) => pattern.exec(keyword))
    .find(Boolean)
    ?.slice(1);
  const moved = parts?.map((part, index) => (index % 2 ? String(numbers[Number(part) - 1] ?? part) : part));
  return moved?.some((part, index) => index % 2 && part === "0" && parts?.[index] !== "0")
    ? undefined
    : (moved?.join("") ?? keyword);
}
