// A table while it is edited: its lines, and in `cells` the row, column, row span and column span of each.

const [ROW, COLUMN] = [0, 1];

function editableTable(stored) {
  const table = { label: "Table", type: "table", ordered: stored.ordered, confidence: stored.confidence, cells: {}, children: [] };
  table["header-rows"] = stored["header-rows"];
  stored.children.forEach((row, at) =>
    row.children.forEach((cell, index) => {
      for (const { id } of cell.children) {
        table.children.push(id);
        table.cells[id] = [at, Number(cell.column ?? index), Number(cell["row-span"] ?? 1), Number(cell["column-span"] ?? 1)];
      }
    }),
  );
  return table;
}

function storedTable({ cells, ...table }) {
  const rows = [];
  for (const id of table.children) {
    const [row, column, down, across] = cells[id];
    const { children } = (rows[row] ??= { label: "Row", children: [] });
    const spans = { "row-span": down > 1 ? down : undefined, "column-span": across > 1 ? across : undefined };
    if (children.at(-1)?.column !== column) children.push({ label: "Cell", column, ...spans, children: [] });
    children.at(-1).children.push(id);
  }
  return { ...table, children: rows.filter(Boolean) };
}

// Rows and columns in which no cell begins go, and the lines stand cell by cell.
function tidy(table, boxes, isLeftward) {
  const cells = Object.values(table.cells);
  for (const axis of [ROW, COLUMN]) {
    const used = [...new Set(cells.map((cell) => cell[axis]))].sort((a, b) => a - b);
    for (const cell of cells) {
      cell[axis + 2] = used.filter((at) => cell[axis] <= at && at < cell[axis] + cell[axis + 2]).length;
      cell[axis] = used.indexOf(cell[axis]);
    }
  }
  const byCell = (a, b) => table.cells[a][ROW] - table.cells[b][ROW] || table.cells[a][COLUMN] - table.cells[b][COLUMN];
  Object.assign(table, { confidence: undefined, children: inRows(table.children, boxes, isLeftward).sort(byCell) });
}

// A first guess, to be mended: a row for each row of lines, and a column wherever a gap runs through all of them.
function makeTable({ root, nodes, boxes, isLeftward }) {
  const table = { label: "Table", type: "table", cells: {}, children: nodes.flatMap(linesOf) };
  for (const id of table.children) table.cells[id] = [0, 0, 1, 1];
  for (const [axis, side] of [[ROW, 1], [COLUMN, 0]]) {
    let [index, reach] = [0, -Infinity];
    for (const id of [...table.children].sort((a, b) => boxes.get(a).box[side] - boxes.get(b).box[side])) {
      const [start, end] = [boxes.get(id).box[side], boxes.get(id).box[side + 2]];
      index += start + (axis === ROW ? (end - start) / 2 : 0) > reach;
      reach = Math.max(reach, end);
      table.cells[id][axis] = axis === COLUMN && isLeftward ? -index : index;
    }
  }
  tidy(table, boxes, isLeftward);
  nodes.forEach((node, at) => replaceIn(root, node, at ? [] : [table]));
  withoutEmpty(root);
  return { nodes: [table] };
}

function unmakeTable(root, table) {
  const regions = storedTable(table).children.map((row) => ({ label: "Par", type: "paragraph", children: linesOf(row) }));
  replaceIn(root, table, regions);
  return { nodes: regions };
}

function tableEdit(change) {
  return ({ root, line, boxes, isLeftward }) => {
    const table = parentOf(root, line);
    if (!isTable(table)) return "Mark a line of a table.";
    const fault = change(table.cells, line, boxes, isLeftward);
    if (fault) return fault;
    tidy(table, boxes, isLeftward);
    return { nodes: [table] };
  };
}

// The marked line begins the new row or column, and those level with it or beyond it go along.
const splitAlong = (axis) =>
  tableEdit((cells, line, boxes, isLeftward) => {
    const [index, side, sign] = [cells[line][axis], 1 - axis, axis === COLUMN && isLeftward ? -1 : 1];
    const edge = boxes.get(line).box[sign > 0 ? side : side + 2];
    const isBeyond = (id) => sign * ((boxes.get(id).box[side] + boxes.get(id).box[side + 2]) / 2 - edge) >= 0;
    if (Object.keys(cells).every((id) => cells[id][axis] !== index || isBeyond(id))) return "Mark the line at which the new one begins.";
    for (const [id, cell] of Object.entries(cells)) {
      if (cell[axis] > index || (cell[axis] === index && isBeyond(id))) cell[axis] += 1;
      else if (cell[axis + 2] > 1 && cell[axis] + cell[axis + 2] > index) cell[axis + 2] += 1;
    }
  });

const mergeAlong = (axis) =>
  tableEdit((cells, line) => {
    const index = cells[line][axis];
    if (!index) return "Nothing stands before it.";
    for (const cell of Object.values(cells)) if (cell[axis] === index) cell[axis] -= 1;
  });

const moveAlong = (axis, step) =>
  tableEdit((cells, line, boxes, isLeftward) => {
    const moved = [...cells[line].slice(0, 2), 1, 1];
    const by = axis === COLUMN && isLeftward ? -step : step;
    moved[axis] += by > 0 ? cells[line][axis + 2] : by;
    const covers = (cell) => [ROW, COLUMN].every((at) => cell[at] <= moved[at] && moved[at] < cell[at] + cell[at + 2]);
    cells[line] = [...(Object.values(cells).find(covers) ?? moved)];
  });

Object.assign(EDITS, {
  splitRow: splitAlong(ROW), mergeRows: mergeAlong(ROW), splitColumn: splitAlong(COLUMN), mergeColumns: mergeAlong(COLUMN),
  moveUp: moveAlong(ROW, -1), moveDown: moveAlong(ROW, 1), moveLeft: moveAlong(COLUMN, -1), moveRight: moveAlong(COLUMN, 1),
});

// Rows take turns in colour, and each cell shows its row and column.
function drawTable(svg, table, boxes, size) {
  storedTable(table).children.forEach((row, at) => {
    const colour = ["#0072b2", "#d55e00", "#009e73"][at % 3];
    for (const cell of row.children) {
      const rect = hullOf(cell, boxes);
      addRect(svg, rect, "region cell").style.setProperty("--colour", colour);
      addTag(svg, [rect[2], rect[3]], size / 2, colour, `${at + 1}.${cell.column + 1}`);
    }
  });
}
