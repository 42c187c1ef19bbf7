// The foreign file encapsulation convention: any file, wrapped in a FOREIGN extension.
import { scalarsOf, textOf, type Variable } from "@sciconv/model/internal";

/** A file that is wrapped in a FOREIGN extension. */
export interface ForeignFile {
  /** As the FITS file gives it. Like `folders`, it is untrusted: do not use it as a path unchecked. */
  readonly name: string;
  /** The wrapped directories that it is in, outermost first. */
  readonly folders: readonly string[];
  /** FG_FTYPE: `text`, `binary`, `directory` or `symlink`. */
  readonly type: string;
  /** In bytes. */
  readonly size: number;
  /** The extension, for its other keywords and for reading in slices. */
  readonly variable: Variable;
  /** Reads all of it into memory. */
  bytes(): Promise<Uint8Array>;
}

export function foreignFiles(variables: readonly Variable[]): ForeignFile[] {
  let open: string[] = [];
  return variables
    .filter(({ attributes }) => textOf(attributes.get("XTENSION")) === "FOREIGN")
    .map((variable) => {
      const { attributes } = variable;
      const name = textOf(attributes.get("FG_FNAME")) ?? variable.name;
      const type = textOf(attributes.get("FG_FTYPE")) ?? "binary";
      // Writers count levels from 0 or from 1, so a file is inside the directories of any lower level.
      const level = Math.min(1000, Math.max(0, Number(scalarsOf(attributes.get("FG_LEVEL"))[0] ?? 0)));
      open = open.slice(0, level);
      const folders = open.filter(() => true);
      if (type === "directory") open[level] = name;
      return {
        name,
        folders,
        type,
        size: variable.shape[0],
        variable,
        bytes: async () => (await variable.read()) as Uint8Array,
      };
    });
}
