// The editor by mouse and by touch.

function listenToPointer(editor) {
  const { sheet } = editor;
  sheet.onpointerdown = (event) => {
    if (event.button || !event.isPrimary) return;
    editor.press = { key: keyAt(editor, event), at: pointerIn(sheet, event), dragged: false };
    sheet.setPointerCapture(event.pointerId);
    sheet.focus({ preventScroll: true });
    editor.root.classList.remove("sa-typing");
  };
  sheet.onpointermove = (event) => {
    const [at, { press }] = [pointerIn(sheet, event), editor];
    if (press) press.dragged ||= distance(at, press.at) > (event.pointerType === "mouse" ? 4 : 9);
    if (press?.dragged && editor.vertex(press.key)) {
      editor.moved = { key: press.key, to: editor.onSheet(at) };
      editor.hover = null;
      editor.draw();
    } else if (event.pointerType !== "touch") {
      editor.hover = { key: keyAt(editor, event), at };
      editor.mark();
    }
  };
  sheet.onpointerup = (event) => {
    const { press } = editor;
    if (!press || !event.isPrimary) return;
    editor.press = editor.hover = null;
    editor.touched = event.pointerType === "touch";
    if (!press.dragged) editor.tap(press.key, press.at);
    else if (editor.moved) editor.send("move", editor.moved.key, editor.moved.to);
  };
  sheet.onpointercancel = () => {
    editor.press = editor.moved = null;
    editor.draw();
  };
  sheet.onpointerleave = () => {
    editor.hover = null;
    editor.mark();
  };
  // A finger on a vertex drags it; anywhere else it may scroll the page.
  const hold = (event) => editor.vertex(editor.press?.key) && event.cancelable && event.preventDefault();
  sheet.addEventListener("touchstart", hold, { passive: false });
}

// The key of the vertex or the edge under the pointer, or null.
function keyAt(editor, event) {
  const [at, { xy, spots }] = [pointerIn(editor.sheet, event), editor.board.board];
  const reach = zoomOf(editor.sheet) * (event.pointerType === "touch" ? 1.4 : 1);
  const closest = (points, most) => nearest(points.map((p) => distance(editor.board.place(p), at)), most * reach);
  const vertex = editor.scene.vertices[closest(xy, 16)];
  return (vertex ?? editor.scene.edges[closest(spots, 11) ?? editor.board.edgeAt(event)])?.key ?? null;
}
