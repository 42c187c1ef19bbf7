import { Namespace, scalarsOf, type WarningLog } from "@sciconv/model/internal";
import type { StoredHdu } from "./structure.ts";

/** The variable that holds the primary array. */
export const PRIMARY = "PRIMARY";

export function isMadeUpName(name: string): boolean {
  return /^HDU\d+(_\d+)?$/.test(name);
}

/** A name for each HDU: its EXTNAME, with EXTVER if others share it, or else `HDU` and its index. */
export function nameHdus(hdus: readonly StoredHdu[], names: Namespace, warnings: WarningLog): string[] {
  const extensions = hdus.slice(1);
  const stated = extensions.map(({ header }) => header.text("EXTNAME") || undefined);
  const seen = new Namespace();
  const shared = new Set(stated.filter((name) => name !== undefined && seen.claim(name) !== name));
  const wanted = extensions.map(({ header }, position) => {
    const [version] = scalarsOf(header.find("EXTVER")?.attribute);
    const name = stated[position] ?? `HDU${position + 1}`;
    return shared.has(name) && version !== undefined ? `${name}_${version}` : name;
  });
  names.reserve(PRIMARY);
  const given = names.claimAll(wanted);
  for (const [position, name] of given.entries()) {
    if (name === stated[position]) extensions[position].header.claim("EXTNAME");
    else if (name !== wanted[position]) {
      warnings.add(
        `/${name}`,
        `HDU ${extensions[position].index} shares the name ${wanted[position]} with another, and is read as ${name}`,
      );
    }
  }
  return [PRIMARY, ...given];
}
