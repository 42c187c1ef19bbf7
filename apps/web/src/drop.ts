/** Lets a file be dropped anywhere on the page. */
export function acceptDrops(onFile: (file: File) => void, onRefusal: (reason: string) => void): void {
  const { classList } = document.body;
  addEventListener("dragover", (event) => {
    if (!event.dataTransfer?.types.includes("Files")) return;
    event.preventDefault();
    classList.add("dragging");
  });
  addEventListener("dragleave", () => classList.remove("dragging"));
  addEventListener("drop", (event) => {
    classList.remove("dragging");
    const { files, items } = event.dataTransfer ?? {};
    if (!files?.length) return;
    event.preventDefault();
    if (files.length > 1) onRefusal(`the page opens one file at a time, and ${files.length} were dropped`);
    else if (items?.[0].webkitGetAsEntry()?.isDirectory) onRefusal("it is a folder, not a file");
    else onFile(files[0]);
  });
}
