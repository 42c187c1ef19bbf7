// Checks a file against the MDV interface control document (ICD) of 2006, as corrected by what LROSE does.
import { type ByteSource, DamagedInputError, type FindingLog, SciconvError } from "@sciconv/model/internal";
import { type FileHeaders, readHeaders } from "../headers/read.ts";
import { readContents } from "../read.ts";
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
    report(
      unread ? "warning" : "error",
      "Field data",
      `${error.place}: ${error.reason}${unread ? ", so its data is not checked" : ""}`,
      error.offset,
    );
  };
  for (const { error } of refused) fault(error);
  const faulty = new Set(refused.map(({ path }) => path));
  for (const field of fields.filter(({ name }) => !faulty.has(`/${name}`))) {
    await checkData(field, report, signal)
      .catch(fault)
      .finally(() => field.volume.close?.());
  }
}
