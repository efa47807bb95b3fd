// Lists the addresses that are in doubt, and lets the user say where each one is.

(() => {
  "use strict";

  /** @type {((found: Located) => void) | null} What to do with the address that is being looked up. */
  let takeFound = null;

  /** @returns {Placeable[]} Those that get no vehicle come first. */
  function doubtfulThings() {
    /** @type {Placeable[]} */
    const things = [
      ...(survey?.facilities ?? []).map((one) => ({ ...one, list: /** @type {ListKind} */ ("facilities") })),
      ...(survey?.calls ?? []).map((one) => ({ ...one, list: /** @type {ListKind} */ ("requests") })),
    ];
    return things.filter((one) => one.problem || one.check).sort((a, b) => Number(Boolean(b.problem)) - Number(Boolean(a.problem)));
  }

  function show() {
    const things = doubtfulThings();
    /** @param {Placeable} thing */
    const rowOf = (thing) => {
      const what = element("span", "what", element("b", "", typed(thing.id)), " ", typed(thing.address));
      what.append(element("span", thing.problem ? "rescue" : "late", typed(thing.problem || `Check: ${thing.check}`)));
      return element("li", "", row(() => place(thing), what, element("span", "when", "Place")));
    };
    byId("doubtful").hidden = !things.length;
    redraw("doubtful", things, () => [
      element("h2", "", `${counted(things.length, "address", "addresses")} to place or check`),
      note("quiet", "Choose one, then click where it is. No vehicle goes to one that is marked in red."),
      list(things, rowOf),
    ]);
    if (state.found) takeFound?.(state.found);
  }

  /**
   * Brings the map to a thing, or to its candidates, and gives a note of what is in doubt.
   * @param {Located | undefined} thing
   */
  function showFound(thing) {
    if (!thing) return null;
    abrp.streets.markThoseIn(thing.streets);
    if (thing.at) map.setView(near(thing.at), Math.max(16, map.getZoom()), { animate: false });
    return note("caution", thing.problem || thing.check);
  }

  /**
   * Asks where a thing is. It goes on to the next, so that a list takes a click and Enter for each.
   * @param {Placeable} thing
   */
  function place(thing, isOneOfMany = true) {
    const number = thing.row;
    if (number === null) return editTyped(thing.list, thing.id);
    const things = doubtfulThings().filter((one) => one.row !== null);
    const next = isOneOfMany && things[things.findIndex((one) => one.list === thing.list && one.row === number) + 1];
    const [where, answer] = [whereField("Another address, or a position", { at: thing.at }), element("div", "")];
    answer.role = "status";
    /** @param {string} address */
    const lookUp = (address) => {
      answer.replaceChildren("Looking it up…");
      takeFound = (found) => {
        if (found.address !== address || picking !== where.wanted) return;
        takeFound = null;
        if (found.at) setPicked([found.at]);
        answer.replaceChildren(showFound(found) || note("said", "Found. If the blue dot is right, press “It is here”.") || "");
      };
      return setUp(() => ({ look_up: address })).then(() => false);
    };
    const submit = async () => {
      const { at, address } = where.read();
      if (!at) return lookUp(address ?? "");
      const isDone = await abrp.files.change(thing.list, (/** @type {ListFile} */ file) => ({ placed: { ...file.placed, [number]: at } }));
      if (isDone && next) place(next);
      return isDone;
    };
    const fields = [note("said", [thing.name, thing.address].filter(Boolean).join(", ")), showFound(thing), where.node, answer];
    const others = next ? [buttons(button("Skip to the next", () => place(next)))] : [];
    const checked = () => (where.input.value.trim() ? submit() : "Type an address, or click on the map.");
    openForm({ title: `Where is ${thing.id}?`, fields, wanted: where.wanted, label: "It is here", submit: checked, others });
  }

  (window.abrp ??= {}).placing = { show, showFound, place };
})();
