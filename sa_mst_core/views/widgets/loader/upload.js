// A file button that refuses a large file before sending it: Jupyter would drop the connection.

function render({ model, el }) {
  const input = html(el, "input", { type: "file", hidden: true });
  button(el, "jupyter-button sa-upload", "Upload a graph file", "Upload a file…", () => input.click());
  input.onchange = async () => {
    const [file] = input.files;
    if (!file) return;
    const buffers = file.size <= model.get("limit") ? [await file.arrayBuffer()] : [];
    model.send({ name: file.name, size: file.size }, undefined, buffers);
    input.value = ""; // so that the same file can be chosen again after a correction
  };
}
