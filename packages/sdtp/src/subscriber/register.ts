// Section 3.11 of the ICD.
import { IoError } from "@sciconv/model/internal";
import { Client } from "./client.ts";
import type { ConnectOptions } from "./options.ts";
import { RequestError } from "./request-error.ts";
import { connectSettings } from "./settings.ts";

/** Presents the certificate to the provider, whose operator then has to accept it. */
export async function register(
  baseUrl: string | URL,
  options: ConnectOptions,
): Promise<{ readonly alreadyRegistered: boolean; readonly transaction: string | undefined }> {
  const client = await Client.open(baseUrl, connectSettings(options));
  try {
    const { status, transaction } = await client.register();
    client.log("info", `PUT /register: ${status}`, { transaction });
    return { alreadyRegistered: status === 409, transaction };
  } catch (error) {
    if (!(error instanceof RequestError) || error.status !== 503) throw error;
    throw new IoError(error.reason, {
      file: error.file,
      hint: "Agree on a time to register with the provider.",
    });
  } finally {
    client.close();
  }
}
