// Taking a file that is dropped on the page or picked with the button.

import { may } from "../core/rights.js";
import { byId } from "../ui/dom.js";

/** Calls back with each file that the user offers. */
export function listenForFiles(onFile) {
  const picker = byId("file");
  const zone = byId("drop-zone");
  const hasFiles = (event) => event.dataTransfer.types.includes("Files");
  const isWelcome = () => may("insert") && document.querySelector("dialog") === null;
  byId("import").onclick = () => picker.click();
  picker.onchange = () => {
    onFile(picker.files[0]);
    // Otherwise the same file could not be picked twice.
    picker.value = "";
  };
  addEventListener("dragover", (event) => {
    if (hasFiles(event)) {
      event.preventDefault();
      zone.hidden = !isWelcome();
    }
  });
  zone.ondragleave = () => (zone.hidden = true);
  addEventListener("drop", (event) => {
    zone.hidden = true;
    if (hasFiles(event)) {
      event.preventDefault();
      if (isWelcome()) {
        onFile(event.dataTransfer.files[0]);
      }
    }
  });
}
