// Lets the rows of a list be changed or removed. The file itself stays as it is.

(() => {
  "use strict";

  const ROWS_SHOWN = 30;

  /**
   * @param {ListKind} kind
   * @param {WrittenRow} written
   */
  const editOf = (kind, written) => state.setup[kind].edits?.[written.key];

  /**
   * Returns a row's cells, with any changes.
   * @param {ListKind} kind
   * @param {WrittenRow} written
   */
  function cellsOf(kind, written) {
    return written.cells.map((cell, column) => editOf(kind, written)?.cells?.[column] ?? cell);
  }

  /**
   * @param {ListKind} kind
   * @param {WrittenRow} written
   * @param {RowEdit | undefined} edit Undefined for the row as the file has it.
   */
  function save(kind, written, edit) {
    const id = written.id || editOf(kind, written)?.id;
    return abrp.files.change(kind, (/** @type {ListFile} */ file) => ({ edits: { ...file.edits, [written.key]: edit && { ...edit, id } } }));
  }

  /**
   * @param {ListKind} kind
   * @param {WrittenRow} written
   */
  function editRow(kind, written) {
    const [columns, cells] = [survey?.files[kind]?.columns ?? [], cellsOf(kind, written)];
    const fields = columns.map(({ number, header }) => field(header, `cell-${number}`, { value: cells[number], maxLength: 2000 }));
    /** @param {Record<string, string>} values */
    const submit = (values) => {
      const changed = columns.filter(({ number }) => values[`cell-${number}`] !== written.cells[number].replace(/[\r\n]/g, ""));
      const edit = { cells: Object.fromEntries(changed.map(({ number }) => [number, values[`cell-${number}`]])), roles: changed.map(({ role }) => role) };
      return save(kind, written, changed.length ? edit : undefined);
    };
    const remove = button("Remove this row", () => save(kind, written, { is_removed: true }).then(closeForm), "danger");
    const restore = editOf(kind, written) && button("Use the row as the file has it", () => save(kind, written, undefined).then(closeForm));
    openForm({ title: `Row ${written.number}`, fields, label: "Save", submit, others: [buttons(remove, restore)] });
  }

  /**
   * Lists a file's rows to choose from, or opens the one with this number.
   * @param {ListKind} kind
   * @param {number} [number]
   */
  async function open(kind, number) {
    /** @type {WrittenRow[] | null} */
    const rows = await documentOf(state.rows[kind]).catch(() => null);
    if (!rows) return complain("The file is still being read. Try again in a moment.");
    const wanted = rows.find((one) => one.number === number);
    if (wanted) return editRow(kind, wanted);
    /** @param {WrittenRow} written */
    const rowOf = (written) => {
      const edit = editOf(kind, written);
      const what = element("span", "what", element("b", "", `Row ${written.number}`), edit && element("span", "badge", edit.is_removed ? "removed" : "changed"));
      what.append(element("span", "quiet", typed(cellsOf(kind, written).filter(Boolean).join(" · "))));
      return element("li", "", row(() => editRow(kind, written), what, element("span", "when", "Change")));
    };
    const [finder, holder] = [field("Find a row by its number or its words", "words", { type: "search" }), element("div", "")];
    const showRows = () => {
      /** @type {string[]} */
      const words = abrp.folding.folded(finder.querySelector("input")?.value ?? "").split(/\s+/);
      const fitting = rows.filter((one) => words.every((word) => abrp.folding.folded(`${one.number} ${cellsOf(kind, one).join(" ")}`).includes(word)));
      holder.replaceChildren(list(fitting, rowOf, "", ROWS_SHOWN));
    };
    finder.addEventListener("input", showRows);
    showRows();
    openForm({ title: `The rows of ${fileName(state.setup[kind].path)}`, fields: [finder, holder] });
  }

  (window.abrp ??= {}).rows = { open };
})();
