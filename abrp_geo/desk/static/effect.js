// What a change does: who moves, what to radio to whom, and which sheets to reprint.

const MOVES_SHOWN = 8;
let isSaving = false;

async function accept(key) {
  if (isSaving) return;
  isSaving = true;
  showSaved();
  await command("accept", { plan: key });
  isSaving = false;
  showSaved();
}

function radioList(fleet) {
  const rowOf = ({ id, instruction, sheetNote }) => element("li", "", element("b", "", typed(id)), ": ", typed(instruction), element("span", "quiet", sheetNote));
  return list(fleet, rowOf, "told");
}

function moveRow(revised, { id, was, now }) {
  const call = revised.calls.find((one) => one.id === id);
  const words = now || (call.isCancelled ? "cancelled" : "no vehicle");
  return element("li", "", element("b", "", typed(`${id} ${call.name}`.trim())), ": ", typed(words), was && element("span", "quiet", typed(`Was ${was}`)));
}

// Before it is accepted there is nothing to print yet.
function toBeTold(revised, isInForce) {
  const [told, others] = [true, false].map((must) => revised.fleet.filter(({ mustHear, instruction }) => instruction && mustHear === must));
  // Those who must do something else now come first.
  told.sort((a, b) => a.instruction.startsWith("Carry on") - b.instruction.startsWith("Carry on"));
  const reprints = revised.fleet.filter(({ mustPrint }) => mustPrint).map(({ id }) => id);
  const moves = list(revised.moves, (move) => moveRow(revised, move), "told", MOVES_SHOWN);
  return [
    element("h3", "", told.length ? "Radio to" : "Nothing to radio"),
    radioList(told),
    others.length && fold(`No new orders for ${counted(others.length, "vehicle", "vehicles")}`, false, radioList(others)),
    element("h3", "", reprints.length ? "Sheets to reprint" : "No sheet to reprint"),
    reprints.length && (isInForce ? printLink(typed(`Print ${reprints.length > 4 ? `these ${reprints.length}` : reprints.join(", ")}`), reprints, "button primary") : note("", reprints.join(", "))),
    element("h3", "", revised.moves.length ? `Who moves: ${counted(new Set(revised.moves.map(({ id }) => id)).size, "call", "calls")}` : "Nobody moves"),
    moves,
    note("quiet", revised.shifted),
  ].filter(Boolean);
}

// The caller is still on the line.
function forTheCaller(revised, change) {
  const id = change.calls?.[0]?.id;
  const [call, unserved] = [revised.calls, revised.unserved].map((all) => all.find((one) => one.id === id));
  const stop = revised.trips.flatMap((trip) => trip.stops).find((one) => one.id === id);
  return [
    unserved && note("problem", `${id} gets no vehicle: ${unserved.reason}`),
    stop?.check && note("caution", `Check the address: ${stop.check}`),
    call?.message && note("said", `Tell the caller: ${call.message}`),
  ];
}

async function backToForm() {
  form.isSent = false;
  if (await command("discard")) form?.node.querySelector("input, select")?.focus();
}

function showEffect(revised) {
  const { change, plan: key, problem } = state.entered;
  const isNew = redraw("effect", [state.entered, state.isOutdated, Boolean(form?.isSent)], () => {
    const title = problem ? "This cannot be planned" : revised ? (change.undo ? "Undo the last change?" : "Accept this change?") : "Working out the effect…";
    const isFine = revised && !state.isOutdated;
    const actions = [
      isFine && button("Accept", () => accept(key), "primary"),
      state.isOutdated && button("Work it out again", () => enter(change), "primary"),
      problem && !state.isOutdated && button("Try again", () => nudge("again")),
      form?.isSent && button("Edit", backToForm),
      button("Discard", () => command("discard")),
    ];
    // A new call's own address is spoken of above.
    const isNews = (warning) => !inForce.warnings.includes(warning) && !warning.endsWith(`the sheets: ${change.calls?.[0]?.id}.`);
    const warnings = revised?.warnings.filter(isNews) ?? [];
    return [
      Object.assign(element("h2", "", title), { tabIndex: -1 }),
      element("div", "actions", ...actions),
      note("problem", problem || (state.isOutdated && "The vehicles have moved on since this was worked out.")),
      ...(revised ? [...forTheCaller(revised, change), ...warnings.map((warning) => note("caution", warning)), ...revised.news.map((text) => note("", text)), ...toBeTold(revised, false)] : []),
    ];
  });
  if (!isNew) return;
  byId("effect").querySelector("h2").focus();
  const changed = [...stops, ...plan.unserved].find(({ id, marker }) => marker && id === change.calls?.[0]?.id);
  if (revised && changed && !changed.offMap) map.panInside(changed.marker.getLatLng(), { padding: [60, 60], animate: false });
  if (revised && changed) L.marker(changed.marker.getLatLng(), { icon: L.divIcon({ className: "pin", iconSize: [20, 20] }), keyboard: false, interactive: false }).addTo(planLayers);
}
