import { join } from "node:path";
import { runInNewContext } from "node:vm";
import { build } from "esbuild";
import { ROOT } from "./tools.ts";

/** Runs a program beside the browser build, as `sciconv`, with only these web APIs and the given globals. */
export async function runInBrowserBuild(program, globals) {
  const { outputFiles } = await build({
    entryPoints: [join(ROOT, "dist/browser/convert.js")],
    bundle: true,
    platform: "browser",
    globalName: "sciconv",
    write: false,
    // h5wasm asks for its own address, and does without.
    logOverride: { "empty-import-meta": "silent" },
  });
  const web = { Blob, URL, TextDecoder, TextEncoder, AbortSignal, atob, btoa };
  return runInNewContext(`${outputFiles[0].text}\n${program}`, { ...web, ...globals });
}
