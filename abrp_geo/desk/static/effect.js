// Shows what a change does: who moves, what to radio to whom, and which sheets to reprint.

(() => {
  "use strict";

  const MOVES_SHOWN = 8;
  const TIME_TO_READ_MS = 10000;
  let [isSaving, shownSince] = [false, Infinity];
  // The change that is shown, and why it has been worked out again, if it has.
  let [shownChange, whyAgain] = ["", ""];

  /**
   * Puts a proposed plan in force. A second click while it is being saved does nothing.
   * @param {string | null} key
   */
  async function accept(key) {
    if (isSaving) return;
    isSaving = true;
    showSaved();
    await command("accept", { plan: key });
    isSaving = false;
    showSaved();
  }

  /** @param {FleetVehicle[]} fleet */
  function radioList(fleet) {
    /** @param {FleetVehicle} vehicle */
    const rowOf = ({ id, instruction, sheetNote }) =>
      element("li", "", element("b", "", typed(id)), ": ", typed(instruction), element("span", "quiet", sheetNote));
    return list(fleet, rowOf, "told");
  }

  /**
   * @param {PlanView} revised
   * @param {Move} move
   */
  function moveRow(revised, { id, was, now }) {
    const call = revised.calls.find((one) => one.id === id);
    const who = element("b", "", typed(`${id} ${call?.name ?? ""}`.trim()));
    const words = now || (call?.isCancelled ? "cancelled" : "no vehicle");
    return element("li", "", who, ": ", typed(words), was && element("span", "quiet", typed(`Was ${was}`)));
  }

  /**
   * Builds the lists of drivers to radio, sheets to reprint and callers who move.
   * @param {PlanView} revised
   */
  function toBeTold(revised) {
    const instructed = revised.fleet.filter(({ instruction }) => instruction);
    const told = instructed.filter(({ mustHear }) => mustHear);
    const others = instructed.filter(({ mustHear }) => !mustHear);
    // Those who must do something else now come first.
    told.sort((a, b) => Number(a.isRoutine) - Number(b.isRoutine));
    const reprints = revised.fleet.filter(({ mustPrint }) => mustPrint).map(({ id }) => id);
    const movedCalls = new Set(revised.moves.map(({ id }) => id)).size;
    return [
      element("h3", "", told.length ? "Radio to" : "Nothing to radio"),
      radioList(told),
      others.length > 0 && fold(`No new orders for ${counted(others.length, "vehicle", "vehicles")}`, false, radioList(others)),
      element("h3", "", reprints.length ? "Sheets to reprint" : "No sheet to reprint"),
      note("", reprints.join(", ")),
      element("h3", "", movedCalls ? `Who moves: ${counted(movedCalls, "call", "calls")}` : "Nobody moves"),
      list(revised.moves, (move) => moveRow(revised, move), "told", MOVES_SHOWN),
      note("quiet", revised.shifted),
    ].filter(Boolean);
  }

  /**
   * Builds the notes for a caller who is still on the line.
   * @param {PlanView} revised
   * @param {string | undefined} id
   */
  function forTheCaller(revised, id) {
    const call = revised.calls.find((one) => one.id === id);
    const unserved = revised.unserved.find((one) => one.id === id);
    const stop = revised.trips.flatMap((trip) => trip.stops).find((one) => one.id === id);
    return [
      unserved && note("problem", `${id} gets no vehicle: ${unserved.reason}`),
      stop?.check && note("caution", `Check the address: ${stop.check}`),
      call?.message && note("said", `Tell the caller: ${call.message}`),
    ];
  }

  /**
   * Returns the warnings that the plan in force does not have.
   * @param {PlanView} revised
   * @param {Change} change
   */
  function newWarnings(revised, change) {
    return revised.warnings.filter((warning, index) => {
      // The notes for the caller already say so.
      const isAboutTheCall = change.calls?.length === 1 && revised.warningCodes[index] === "addresses_not_exact";
      return !isAboutTheCall && !inForce.warnings.includes(warning);
    });
  }

  async function backToForm() {
    if (form) form.isSent = false;
    if (!(await command("discard"))) return;
    const first = form?.node.querySelector("input, select");
    if (first instanceof HTMLElement) first.focus();
  }

  /** @param {PlanView | null} revised */
  function titleFor(revised) {
    if (state.entered.problem) return "This cannot be planned";
    if (!revised) return "Working out the effect…";
    return state.entered.change.undo ? "Undo the last change?" : "Accept this change?";
  }

  /**
   * Builds the lines that name the roads of each new closure, and ask about any beside them.
   * @param {Proposal} revised
   * @param {Change} change
   */
  function closedRoads(revised, change) {
    const drawn = change.drawn ?? [];
    return Object.entries(revised.closedStreets).flatMap(([id, streets]) => {
      const { name, slowdown } = revised.closures.find((one) => one.id === id) ?? {};
      const newId = freeId("closure", revised.closures.map((one) => one.id));
      /** @param {L.LatLngTuple} at */
      const closeToo = (at) => enter({ ...change, drawn: [...drawn, { id: newId, points: [at], name: name || undefined, slowdown: slowdown ?? undefined }] }, form?.isSent ? form : null);
      return [note("said", `${slowdown ? "Slows" : "Closes"}: ${streets.text}`), drawn.length > 0 && askAboutNeighbour(streets, closeToo)];
    });
  }

  /**
   * Builds the question whether the carriageway or the bridge beside a closed one is closed too.
   * @param {ClosedStreets} streets
   * @param {(at: L.LatLngTuple) => unknown} closeToo
   */
  function askAboutNeighbour({ neighbour }, closeToo) {
    if (!neighbour) return null;
    const question = `${neighbour.street || "An unnamed road"} runs beside it, ${neighbour.metres} m away, and stays open. Has that gone too?`;
    return element("div", "caution line", typed(question), button("Close both", () => closeToo(neighbour.at)));
  }

  /**
   * Builds the list of what a newer list has otherwise than the desk.
   * @param {Proposal} revised
   * @param {Change} change
   */
  function conflicts(revised, change) {
    if (!revised.conflicts.length) return null;
    /** @param {Proposal["conflicts"][0]} conflict */
    const rowOf = ({ fact, text }) => line([typed(text)], button("Take the list's", () => enter({ ...change, overruled: [...(change.overruled ?? []), fact] }, null)));
    return element("div", "conflicts", element("b", "", "The list differs from what was entered here"), list(revised.conflicts, rowOf, "told", MOVES_SHOWN));
  }

  /** @param {Proposal | null} revised */
  function panel(revised) {
    const { change, plan: key, problem, passedFork } = state.entered;
    const actions = [
      revised && !state.isOutdated && button("Accept", () => accept(key), "primary"),
      problem && !state.isOutdated && button("Try again", () => nudge("again")),
      form?.isSent && button("Edit", backToForm),
      button("Discard", () => command("discard")),
    ];
    const heading = [
      Object.assign(element("h2", "", titleFor(revised)), { tabIndex: -1 }),
      element("div", "actions", ...actions),
      note("problem", problem),
      change.undo && note("said", `It takes back: ${state.undoes}`),
      note("caution", whyAgain),
      !state.isOutdated && passedFork && note("problem", `${passedFork} has just passed a turn or a stop that this relies on. If you accept, ask its driver where it is.`),
    ];
    if (!revised) return heading;
    return [
      ...heading,
      ...revised.callers.map((text) => element("p", "caller", typed(text))),
      ...revised.secondCalls.map((text) => note("caution", text)),
      ...closedRoads(revised, change),
      conflicts(revised, change),
      ...forTheCaller(revised, change.calls?.[0]?.id),
      ...newWarnings(revised, change).map((warning) => note("caution", warning)),
      ...revised.news.map((text) => note("", text)),
      ...toBeTold(revised),
    ];
  }

  /**
   * Pins a call on the map, and brings it into view.
   * @param {string | undefined} id
   */
  function pin(id) {
    const person = [...stops, ...plan.unserved].find((one) => one.marker && one.id === id);
    if (!person?.marker) return;
    const position = person.marker.getLatLng();
    if (!person.offMap) map.panInside(position, { padding: [60, 60], animate: false });
    const icon = L.divIcon({ className: "pin", iconSize: [20, 20] });
    L.marker(position, { icon, keyboard: false, interactive: false }).addTo(planLayers);
  }

  /**
   * Shows the change that waits to be accepted.
   * @param {Proposal | null} revised Null while it is being worked out, or if it cannot be planned.
   */
  function show(revised) {
    const change = JSON.stringify([state.plan, state.entered.change]);
    if (change !== shownChange) [shownChange, whyAgain] = [change, ""];
    if (state.isOutdated) {
      const vehicle = state.entered.passedFork;
      whyAgain = `Worked out again at ${state.now}, since ${vehicle ? `${vehicle} has passed a turn or a stop that it relied on` : "the vehicles have moved on"}.`;
      command("refresh", { was_shown: performance.now() - shownSince > TIME_TO_READ_MS });
    }
    shownSince = revised ? Math.min(shownSince, performance.now()) : Infinity;
    const hadFocus = byId("effect").contains(document.activeElement);
    const hasChanged = redraw("effect", [state.entered, state.isOutdated, Boolean(form?.isSent)], () => panel(revised));
    if (!hasChanged) return;
    // A report or another tab may cause this, and must not take the focus from what is being typed.
    if (hadFocus || document.activeElement === document.body) byId("effect").querySelector("h2")?.focus();
  }

  (window.abrp ??= {}).effect = { show, pin, accept, askAboutNeighbour, isSaving: () => isSaving };
})();
