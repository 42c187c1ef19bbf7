/** CDF-1 is "classic", CDF-2 "64-bit offset" and CDF-5 "64-bit data". */
export type NetcdfVariant = "cdf1" | "cdf2" | "cdf5";

interface VariantRules {
  readonly label: string;
  /** The fourth byte of the file. */
  readonly version: number;
  /** Width of counts and lengths in the header. */
  readonly countBytes: 4 | 8;
  readonly offsetBytes: 4 | 8;
  readonly maxDimension: number;
  readonly maxOffset: number;
  /** For a variable, or one record of it. The last in the file may be larger. */
  readonly maxVariableBytes: number;
}

const SAFE = Number.MAX_SAFE_INTEGER;

export const VARIANTS: Readonly<Record<NetcdfVariant, VariantRules>> = {
  cdf1: {
    label: "CDF-1",
    version: 1,
    countBytes: 4,
    offsetBytes: 4,
    maxDimension: 2 ** 31 - 4,
    maxOffset: 2 ** 31 - 1,
    maxVariableBytes: 2 ** 31 - 4,
  },
  cdf2: {
    label: "CDF-2",
    version: 2,
    countBytes: 4,
    offsetBytes: 8,
    maxDimension: 2 ** 31 - 1,
    maxOffset: SAFE,
    maxVariableBytes: 2 ** 32 - 4,
  },
  cdf5: {
    label: "CDF-5",
    version: 5,
    countBytes: 8,
    offsetBytes: 8,
    maxDimension: SAFE,
    maxOffset: SAFE,
    maxVariableBytes: SAFE,
  },
};

export const VARIANT_NAMES = ["cdf1", "cdf2", "cdf5"] as const;

export function isVariant(name: unknown): name is NetcdfVariant {
  return VARIANT_NAMES.some((variant) => variant === name);
}

/** The variant that a file's first four bytes announce. */
export function variantOf(head: Uint8Array): NetcdfVariant | undefined {
  if (head[0] !== 0x43 || head[1] !== 0x44 || head[2] !== 0x46) return undefined;
  return VARIANT_NAMES.find((variant) => VARIANTS[variant].version === head[3]);
}
