// node scripts/web.js serve [--port PORT]    builds the browser page and serves it on loopback
// node scripts/web.js build [FOLDER]         makes the static site, by default in apps/web/dist
import { resolve } from "node:path";
import { parseArgs } from "node:util";
import { setUp } from "./workspace.js";

/** @returns {Promise<void>} */
async function main() {
  const { values, positionals } = parseArgs({
    options: { port: { type: "string" } },
    allowPositionals: true,
  });
  const [command, folder] = positionals;
  if (values.port !== undefined && !/^\d+$/.test(values.port)) throw new Error("--port takes a number");
  setUp();
  // Vite may not have been installed until now.
  const { buildSite, serveSite } = await import("../apps/web/site.js");
  const site = await buildSite(folder && resolve(process.env.INIT_CWD ?? ".", folder));
  if (command === "build") console.log(`The site is in ${site}`);
  else
    console.log(
      `Open ${await serveSite(site, values.port ? Number(values.port) : undefined)} (Ctrl+C stops it)`,
    );
}

await main().catch((/** @type {Error} */ error) => {
  console.error(`sciconv: ${error.message}`);
  process.exitCode = 1;
});
