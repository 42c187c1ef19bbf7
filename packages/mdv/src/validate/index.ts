// Checks a file against the MDV interface control document (ICD) of 2006, as corrected by what LROSE does.
import {
  type ByteSource,
  DamagedInputError,
  type FindingLog,
  guardOf,
  LimitError,
  SciconvError,
} from "@sciconv/model/internal";
import { planeBytes } from "../headers/encodings.ts";
import { type FileHeaders, readHeaders } from "../headers/read.ts";
import { readContents, type StoredField } from "../read.ts";
import { checkData, checkLayout } from "./data.ts";
import { checkHeaders } from "./headers.ts";
import { reporterFor } from "./report.ts";

export async function validateMdv(source: ByteSource, log: FindingLog, signal?: AbortSignal): Promise<void> {
  const report = reporterFor(log);
  let headers: FileHeaders;
  try {
    headers = await readHeaders(source, signal);
  } catch (error) {
    if (!(error instanceof DamagedInputError)) throw error;
    report("error", "Overview", `${error.place}: ${error.reason}`, error.offset);
    return;
  }
  checkHeaders(headers, report);
  await checkLayout(source, headers, report, signal);
  // The reader's warnings name no clause or offset; the checks find the same oddities again.
  const { fields, refused } = await readContents(source, headers, () => {}, signal);
  const fault = (error: unknown): void => {
    if (!(error instanceof SciconvError) || error.code === "io") throw error;
    const unread = error.code === "unsupported";
    const remedy = error instanceof LimitError ? `. ${error.hint}` : "";
    report(
      unread ? "warning" : "error",
      "Field data",
      `${error.place}: ${error.reason}${unread ? ", so its data is not checked" : ""}${remedy}`,
      error.offset,
    );
  };
  for (const { error } of refused) fault(error);
  const faulty = new Set(refused.map(({ path }) => path));
  const check = async (field: StoredField): Promise<void> => {
    const bytes = planeBytes(field.header, field.kind) * field.header.nz;
    guardOf(source).unpack(bytes, { place: `field ${field.name}` });
    await checkData(field, report, signal);
  };
  for (const field of fields.filter(({ name }) => !faulty.has(`/${name}`))) {
    await check(field)
      .catch(fault)
      .finally(() => field.volume.close?.());
  }
}
