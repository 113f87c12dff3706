// What the editor draws by itself, ahead of Python's answer or on top of it.

// The board with one vertex displaced, until Python has laid it out anew.
function draggedBoard(editor) {
  const { board, vertices, edges } = editor.scene;
  const v = vertices.indexOf(editor.vertex(editor.moved.key));
  const shift = (point, share) => point.map((z, k) => z + share * (editor.moved.to[k] - board.xy[v][k]));
  const shares = edges.map(({ ends: [a, b] }) => [+(a === v), (a === v || b === v) / 2, +(b === v)]);
  const along = (spot, i) => {
    const [a, , b] = board.curves[i];
    const t = distance(spot, a) / (distance(spot, a) + distance(spot, b)) || 0;
    return shift(spot, (1 - t) * shares[i][0] + t * shares[i][2]);
  };
  return {
    ...board,
    xy: board.xy.map((point, k) => shift(point, k === v)),
    nameSpots: board.nameSpots.map((point, k) => shift(point, k === v)),
    curves: board.curves.map((curve, i) => curve.map((point, k) => shift(point, shares[i][k]))),
    spots: board.spots.map(along),
  };
}

// The selection, the keyboard's cursor, and what a click would do.
function markSelection(editor) {
  const { marks, selected, cursor, hover } = editor;
  const zoom = zoomOf(editor.sheet);
  const circle = ([cx, cy], r, name) => svg(marks, "circle", { cx, cy, r: r * zoom, class: name });
  const ring = (key, r, name) => editor.vertex(key) && circle(editor.spot(key), r, name);
  const index = (key) => editor.scene.edges.indexOf(editor.edge(key));
  const trace = (key, name) => editor.edge(key) && svg(marks, "path", { d: editor.board.paths[index(key)], class: name });
  marks.replaceChildren();
  for (const key of editor.scene.strays) ring(key, 14, "sa-stray");
  ring(selected, 14, "sa-chosen");
  ring(hover?.key, 14, "sa-hovered");
  ring(cursor, 19, "sa-cursor");
  trace(cursor, "sa-cursor");
  if (hover?.key !== selected) trace(hover?.key, "sa-hovered");
  editor.board.highlight(editor.edge(selected) ? index(selected) : null);

  const target = hover ? hover.key : cursor;
  if (editor.vertex(selected) && editor.vertex(target) && target !== selected) {
    const [a, b] = [editor.spot(selected), editor.spot(target)];
    const t = Math.min((15 * zoom) / distance(a, b), 0.5);
    const [from, to] = [t, 1 - t].map((s) => a.map((z, k) => z + s * (b[k] - z)));
    svg(marks, "path", { d: `M${from}L${to}`, class: "sa-ghost" });
  }
  const adds = hover?.key === null && !editor.edge(selected);
  if (adds) circle(editor.board.place(editor.onSheet(hover.at)), 10.5, "sa-ghost");
  const pointed = editor.vertex(hover?.key) ? "grab" : editor.edge(hover?.key) ? "pointer" : "";
  editor.sheet.style.cursor = editor.press && editor.moved ? "grabbing" : pointed;
  const edge = editor.edge(hover?.key);
  editor.sheet.title = edge ? `${edge.name}: weight ${edge.weight}` : (editor.vertex(hover?.key)?.name ?? "");
}
