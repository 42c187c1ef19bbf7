import { readFileSync } from "node:fs";
import { sample } from "../../../test/support/tools.ts";
import { openHdf5 } from "../src/index.ts";

export const bytesOf = (name) => readFileSync(sample(`hdf5/${name}`));
export const opened = (name, options) => openHdf5(bytesOf(name), options);
export const numbers = async (file, path, selection) => [...(await file.variable(path).read(selection))];
export const messages = ({ warnings }) => warnings.map(({ path, message }) => `${path}: ${message}`);

/** A source that counts what is read from it. */
export function counted(bytes) {
  const source = {
    name: "counted",
    size: bytes.length,
    bytesRead: 0,
    async read(offset, target) {
      source.bytesRead += target.length;
      target.set(bytes.subarray(offset, offset + target.length));
    },
  };
  return source;
}
