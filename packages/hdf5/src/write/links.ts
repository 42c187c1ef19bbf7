import type { GroupParts, Link } from "@sciconv/model/internal";
import type { Hdf5Variant } from "../netcdf4.ts";
import { legalObjectName } from "./rules.ts";

/**
 * The links of the original that can be written again: those with no copy in the dataset, where their group is
 * still there. The netCDF library fails on links that dangle or loop, so netCDF-4 gets none.
 */
export function linksToRestore(root: GroupParts, links: readonly Link[], variant: Hdf5Variant): Link[] {
  const groups = new Set<string>();
  const taken = new Set<string>();
  const visit = (group: GroupParts, path: string): void => {
    groups.add(path);
    for (const { name } of [...group.variables, ...group.tables, ...group.groups])
      taken.add(`${path}/${name}`);
    for (const child of group.groups) visit(child, `${path}/${child.name}`);
  };
  if (variant === "hdf5" && links.length > 0) visit(root, "");
  return links.filter(({ path, kind, target, file, followed }) => {
    const [, parent, name = ""] = /^(.*)\/([^/]*)$/s.exec(path) ?? [];
    const leads =
      kind === "hard"
        ? target === "/" || (target !== "" && groups.has(target))
        : target !== "" && !`${target}${file}`.includes("\0") && (kind === "soft" || Boolean(file));
    const fits =
      !followed && leads && groups.has(parent) && !taken.has(path) && legalObjectName(name, variant) === name;
    if (fits) taken.add(path);
    return fits;
  });
}
