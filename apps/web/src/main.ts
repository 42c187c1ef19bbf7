// Opens and closes files, and switches between the welcome and the workspace.
import { sweepScratch } from "@sciconv/model/browser";
import { Browser } from "./browse/browser.ts";
import { Converter } from "./convert/converter.ts";
import { announce, byId, element } from "./dom.ts";
import { acceptDrops } from "./drop.ts";
import { Engine } from "./engine.ts";
import type { Failure } from "./failure.ts";
import { labelOf } from "./formats.ts";
import { Latest } from "./latest.ts";
import { failureNotice, progressNotice } from "./notices.ts";
import type { Opened } from "./protocol.ts";
import { loadSample, SAMPLES, type Sample } from "./samples.ts";
import { bytesText } from "./words.ts";

const browser = new Browser();
const converter = new Converter();
const opening = new Latest();
const picker = byId<HTMLInputElement>("picker");

function showScreen(screen: "welcome" | "opening" | "workspace"): void {
  byId("welcome").hidden = screen === "workspace";
  byId("invitation").hidden = screen === "opening";
  byId("opening").hidden = screen !== "opening";
  for (const id of ["workspace", "file", "file-actions"]) byId(id).hidden = screen !== "workspace";
}

function close(): void {
  browser.close();
  converter.close();
  opening.abort();
  document.title = "sciconv";
  byId("open-failure").replaceChildren();
  showScreen("welcome");
  byId("open").focus();
}

function refuse(failure: Failure): void {
  close();
  byId("open-failure").append(failureNotice(failure, "This cannot be opened"));
}

function showFile(file: File, engine: Engine, opened: Opened): void {
  const facts = `${labelOf(opened.format)}, ${bytesText(file.size)}`;
  document.title = `${file.name} – sciconv`;
  byId("file-name").textContent = file.name;
  byId("file-facts").textContent = facts;
  showScreen("workspace");
  converter.open(file, opened.format);
  browser.open(engine, file.name, opened);
  announce(`Opened ${file.name}: ${facts}`);
}

function open(name: string, load: () => File | Promise<File>): void {
  close();
  const progress = progressNotice(`Opening ${name}`, close);
  byId("opening").replaceChildren(progress.element);
  showScreen("opening");
  progress.cancel.focus();
  opening.run(
    async (signal) => {
      const engine = new Engine();
      signal.addEventListener("abort", () => engine.stop());
      const file = await load();
      return [file, engine, await engine.call("open", file, { onProgress: progress.update })] as const;
    },
    (parts) => showFile(...parts),
    refuse,
  );
}

function openFile(file: File): void {
  open(file.name, () => file);
}

function sampleItem(sample: Sample): HTMLElement {
  const choice = element(
    "button",
    { type: "button" },
    element("span", { class: "badge" }, sample.format),
    element("strong", {}, sample.title),
    element("span", { class: "faint" }, sample.name),
  );
  choice.addEventListener("click", () => open(sample.name, () => loadSample(sample)));
  return element("li", {}, choice);
}

byId("samples").append(...SAMPLES.map(sampleItem));
byId("close").addEventListener("click", close);
for (const id of ["open", "open-another"]) byId(id).addEventListener("click", () => picker.click());
picker.addEventListener("change", () => {
  const [file] = picker.files ?? [];
  // Or choosing the same file again would not count as a change.
  picker.value = "";
  if (file) openFile(file);
});
acceptDrops(openFile, (reason) => refuse({ code: "usage", reason }));
sweepScratch();
