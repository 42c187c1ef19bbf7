// Every relative link in the Markdown files leads to a file, and every anchor to a heading in it.
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import { ROOT } from "./support/tools.ts";

function pagesIn(folder) {
  return readdirSync(join(ROOT, folder), { withFileTypes: true }).flatMap((entry) => {
    if (entry.isDirectory())
      return /^(\.|node_modules$|dist$)/.test(entry.name) ? [] : pagesIn(join(folder, entry.name));
    return entry.name.endsWith(".md") ? join(folder, entry.name) : [];
  });
}

const proseOf = (page) => readFileSync(join(ROOT, page), "utf8").replace(/^```.*?^```$/gms, "");

/** As GitHub makes them: a repeated one is numbered. */
function anchorsOf(page) {
  const names = [...proseOf(page).matchAll(/^#+ (.*)/gm)].map(([, heading]) =>
    heading
      .toLowerCase()
      .replace(/[^\p{L}\p{N} _-]/gu, "")
      .replaceAll(" ", "-"),
  );
  return names.map((name, at) => {
    const earlier = names.slice(0, at).filter((other) => other === name).length;
    return earlier ? `${name}-${earlier}` : name;
  });
}

function resolves(page, link) {
  const [path, anchor] = link.split("#");
  const target = path ? join(dirname(page), decodeURI(path)) : page;
  return (
    existsSync(join(ROOT, target)) &&
    (!anchor || !target.endsWith(".md") || anchorsOf(target).includes(anchor))
  );
}

test.each(pagesIn(""))("the links in %s lead somewhere", (page) => {
  const links = [...proseOf(page).matchAll(/\]\(([^)\s]+)|\b(?:src|href)="([^"]+)"/g)].map(
    ([, plain, html]) => plain ?? html,
  );
  expect(links.filter((link) => !/^\w+:/.test(link) && !resolves(page, link))).toEqual([]);
});

test("a wrong file or anchor is noticed", () => {
  const links = ["library.md#errors", "library.md#mistakes", "librarian.md", "#nowhere"];
  expect(links.map((link) => resolves("docs/fits.md", link))).toEqual([true, false, false, false]);
});
