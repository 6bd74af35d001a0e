// What holds for the whole page: files may be dropped anywhere, and undo works wherever no text is being typed.

function uploader() {
  return getElement(UPLOAD).$refs.qRef;
}

for (const name of ["dragover", "dragleave", "drop"]) {
  document.addEventListener(name, (event) => {
    if (!event.dataTransfer?.types.includes("Files")) return;
    event.preventDefault();
    document.body.classList.toggle("dropping", name === "dragover");
    if (name === "drop") uploader().addFiles(event.dataTransfer.files);
  });
}

document.addEventListener("keydown", (event) => {
  const key = event.key?.toLowerCase();
  if (!(event.ctrlKey || event.metaKey) || event.altKey || !["z", "y"].includes(key)) return;
  if (event.target.matches("input:not([readonly]), textarea")) return;
  event.preventDefault();
  emitEvent("travel", key === "y" || event.shiftKey ? 1 : -1);
});
