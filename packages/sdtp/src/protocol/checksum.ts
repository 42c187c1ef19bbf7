export const ALGORITHMS = ["md5", "sha256", "sha384", "sha512"] as const;

export type Algorithm = (typeof ALGORITHMS)[number];

const HEX_DIGITS: Readonly<Record<Algorithm, number>> = { md5: 32, sha256: 64, sha384: 96, sha512: 128 };

export interface Checksum {
  readonly algorithm: Algorithm;
  /** Lower-case hex. */
  readonly digest: string;
}

/** Providers differ in case, and in a hyphen in the algorithm's name. */
export function parseChecksum(text: string): Checksum | undefined {
  const [, name, digest] = /^([\w-]+):([\da-f]+)$/.exec(text.toLowerCase()) ?? [];
  const algorithm = ALGORITHMS.find((known) => known === name?.replaceAll("-", ""));
  return algorithm && digest.length === HEX_DIGITS[algorithm] ? { algorithm, digest } : undefined;
}
