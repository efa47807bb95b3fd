// Takes reports: the buttons at each vehicle's next stop, and the dialog of all its stops.

(() => {
  "use strict";

  /** @type {[ReportKind, string, string][]} Each with its label and its key. */
  const AT_A_DOOR = [["boarded", "Boarded", "b"], ["no_answer", "No answer", "o"], ["refused", "Refused", "r"]];
  const dialog = /** @type {HTMLDialogElement} */ (byId("stops"));

  /**
   * Sends reports. They hold at once, whatever another tab is doing.
   * @param {...ReportEntry} reports
   */
  function report(...reports) {
    return command("report", { reports });
  }

  /**
   * @param {string} vehicle
   * @param {Visit} visit
   * @returns {ReportEntry}
   */
  const asPlanned = (vehicle, { request, dueS }) => ({ kind: request ? "boarded" : "arrived", request, vehicle, due_s: dueS });

  /**
   * Reports on a visit as of now. If it is long overdue, the report may only be late, so this asks.
   * @param {string} vehicle
   * @param {Visit} visit
   * @param {ReportKind} kind
   */
  function reportOn(vehicle, visit, kind) {
    const entry = { kind, request: visit.request, vehicle };
    if (!visit.overdueMin) return report(entry);
    /** @type {(label: string, more: object) => HTMLElement} */
    const answer = (label, more) => button(label, () => report({ ...entry, ...more }).then(() => dialog.close()));
    const answers = buttons(answer(`As planned, at ${visit.due}`, { due_s: visit.dueS }), answer(`Just now, ${visit.overdueMin} min late`, {}), button("At another time…", () => openDetails(vehicle, visit, kind)));
    showDialog(`${vehicle}: ${visitText(visit)}`, note("", "When was it there?"), answers);
    answers.querySelector("button")?.focus();
  }

  /** @param {Visit} visit */
  const visitText = ({ request, label, people }) => (request ? `${label}, ${headCount(people)}` : `Arrival at ${label}`);

  /**
   * Builds a button that a key presses after its vehicle's digit.
   * @param {string} label
   * @param {string} key
   * @param {() => unknown} action
   */
  function keyed(label, key, action) {
    return Object.assign(button(label, action), { ariaKeyShortcuts: key, title: `Keys: the vehicle's number, then ${key.toUpperCase()}` });
  }

  /** @param {LiveVehicle} vehicle */
  function controls({ id, next, end, heard }) {
    const all = keyed("All stops…", "s", () => openStops(id));
    if (!next) return [element("span", "next quiet", typed(heard ? `No stop ahead. Last: ${heard}` : "No stop ahead")), all];
    const overdue = next.overdueMin > 0 && element("b", "overdue", `${next.overdueMin} min overdue`);
    const about = element("span", "quiet", next.request && `${headCount(next.people)} · `, overdue || typed(heard ? `Last: ${heard}` : "No report yet"));
    const what = element("span", "", element("b", "", next.due), " ", typed(next.request ? next.label : `To ${next.label}`));
    const words = Object.assign(element("span", "next", what, about), { title: visitText(next) });
    const atTheDoor = AT_A_DOOR.map(([kind, label, key]) => keyed(label, key, () => reportOn(id, next, kind)));
    const arrived = keyed("Arrived", "a", () => end && reportOn(id, end, "arrived"));
    for (const one of atTheDoor) one.disabled = !next.request;
    arrived.disabled = !end;
    return [words, ...atTheDoor, arrived, all];
  }

  /** Fills in each vehicle's row of the timeline. */
  function show() {
    state.live.vehicles.forEach((vehicle, index) => {
      const holder = document.getElementById(`report-${index}`);
      if (!holder) return;
      const hadFocus = holder.contains(document.activeElement);
      redraw(holder.id, vehicle, () => controls(vehicle));
      if (hadFocus && !holder.contains(document.activeElement)) [...holder.querySelectorAll("button")].find((one) => !one.disabled)?.focus();
    });
  }

  /** Forgets the vehicle whose digit was pressed, and returns its buttons. */
  function disarm() {
    const holder = document.querySelector(".report.armed");
    holder?.classList.remove("armed");
    return [...(holder?.querySelectorAll("button") ?? [])];
  }

  /**
   * Takes a vehicle's digit, and then the key of one of its buttons. A letter alone reports
   * nothing, since it may be meant for a field that has lost the focus.
   * @param {KeyboardEvent} event
   */
  function takeKey({ key }) {
    disarm().find((one) => one.ariaKeyShortcuts === key.toLowerCase())?.click();
    const holder = /^[1-9]$/.test(key) && document.getElementById(`report-${Number(key) - 1}`);
    if (!holder) return;
    holder.classList.add("armed");
    holder.scrollIntoView({ block: "nearest" });
  }

  document.addEventListener("pointerdown", disarm);

  /**
   * @param {string} title
   * @param {...Child} children
   */
  function showDialog(title, ...children) {
    const heading = element("div", "line", element("h2", "", typed(title)), button("Close", () => dialog.close()));
    dialog.replaceChildren(element("div", "", heading, ...children));
    if (!dialog.open) dialog.showModal();
  }

  /** @param {string} vehicle */
  async function openStops(vehicle) {
    /** @type {Visit[] | void} */
    const visits = await ask(`stops?of=${encodeURIComponent(vehicle)}`).catch((error) => complain(error.message));
    if (!visits) return;
    /** @param {Visit} visit */
    const rowOf = (visit) => {
      const upToHere = visits.slice(0, visits.indexOf(visit) + 1).map((one) => asPlanned(vehicle, one));
      const confirm = visit.isDue && button("All as planned up to here", () => report(...upToHere).then(() => dialog.close()));
      return line([element("b", "", visit.due), " ", typed(visitText(visit))], confirm, button("Report…", () => openDetails(vehicle, visit)));
    };
    const about = visits.length ? "Nobody has reported these. Confirm only what the driver has told you." : "All its stops are reported.";
    showDialog(vehicle, note("quiet", about), list(visits, rowOf, "told"), buttons(button("Someone else boarded it…", () => openDetails(vehicle, null))));
  }

  /**
   * Asks for a report with its own count and time.
   * @param {string} vehicle
   * @param {Visit | null} visit Null for a stop that the plan does not have.
   * @param {ReportKind} [chosen]
   */
  function openDetails(vehicle, visit, chosen) {
    const kinds = visit?.request ? AT_A_DOOR : visit ? [["arrived", "Arrived"]] : AT_A_DOOR.slice(0, 1);
    const callers = inForce.calls.map(({ id, name }) => [id, `${id} ${name}`]);
    const problem = element("p", "problem");
    const fields = sideBySide(
      !visit && field("Who", "request", { options: callers, value: callers[0][0] }),
      field("What happened", "kind", { options: kinds, value: chosen ?? kinds[0][0] }),
      field(visit?.request === "" ? "People who got off, if counted" : "People, if not as planned", "people", { type: "number", min: 0, max: 100000, placeholder: visit?.people ?? "" }),
      field("Minutes ago", "minutes", { type: "number", min: 0, max: Math.floor(state.nowS / 60), value: 0, required: true }),
    );
    const node = element("form", "", fields, problem, buttons(element("button", "primary", "Save the report")));
    node.addEventListener("submit", async (event) => {
      event.preventDefault();
      const { kind, people, minutes, request = visit?.request } = valuesOf(node);
      const entry = { kind: /** @type {ReportKind} */ (kind), request, vehicle, people: numberIn(people), ago_s: 60 * Number(minutes) };
      if (await report(entry)) dialog.close();
      else problem.textContent = takeComplaint();
    });
    showDialog(visit ? `${vehicle}: ${visitText(visit)}` : vehicle, node);
    node.querySelector("select")?.focus();
  }

  /** @param {ListedReport} listed */
  function reportRow({ id, number, text }) {
    const takeBack = () => (id ? enter({ retract: [id] }) : command("unreport", { number }));
    return line([typed(text)], button("Take back", takeBack));
  }

  (window.abrp ??= {}).reporting = { show, takeKey, report, reportRow };
})();
