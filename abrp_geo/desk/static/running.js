// The counts, and the panel while an incident runs.

(() => {
  "use strict";

  /** @type {[ListKind, string][]} */
  const NEWER_LISTS = [["requests", "Calls"], ["facilities", "Facilities"], ["vehicles", "Vehicles"], ["closures", "Closures"]];

  /** @param {Count} count */
  const sum = ([confirmed, assumed]) => confirmed + assumed;
  /** @param {Count} count */
  const certainty = ([confirmed, assumed]) => `${confirmed} confirmed, ${assumed} assumed`;

  function showCounts() {
    const { counts, unserved } = state.live;
    const { waiting, aboard, arrived, followUp, cancelled } = counts;
    const withoutVehicle = unserved.reduce((people, one) => people + one.people, 0);
    /** @type {[number, string, string][]} */
    const tiles = [
      [sum(waiting), "waiting", ""],
      [sum(aboard), "aboard", certainty(aboard)],
      [sum(arrived), "arrived", certainty(arrived)],
      [sum(followUp), "to follow up", ""],
      [[waiting, aboard, arrived, followUp].map(sum).reduce((a, b) => a + b), "in all", [withoutVehicle && `${withoutVehicle} not served`, sum(cancelled) && `${sum(cancelled)} more cancelled`].filter(Boolean).join(", ")],
    ];
    redraw("counts", tiles, () => tiles.map(([count, label, more]) => element("div", "", element("b", "", String(count)), ` ${label}`, element("span", "quiet", more))));
  }

  function vehiclesWithTrips() {
    const busy = state.live.vehicles.filter(({ next }) => next).map(({ id }) => id);
    return busy.length ? busy : inForce.vehicles;
  }

  function showTrip() {
    const { trip } = view;
    if (!trip) return byId("trip").replaceChildren();
    const what = [element("b", "", typed(`${trip.vehicle}, trip ${trip.number}`)), element("div", "quiet", typed(`${trip.span}, ${trip.distance}, to ${trip.facility}`)), ...tripLines(trip)];
    byId("trip").replaceChildren(element("ul", "", line(what, button("Show all", () => chooseTrip(trip))), ...trip.stops.map((stop) => personRow(stop))));
  }

  /**
   * Says who has arrived at a facility, and how many are still to come.
   * @param {string} id
   */
  function arrivalsText(id) {
    const { waiting, aboard, arrived } = state.live.facilities[id];
    return `${sum(arrived)} arrived (${certainty(arrived)}), ${sum(waiting) + sum(aboard)} to come`;
  }

  /** @param {Place} place */
  function bedsText({ isClosed, isPlaced, beds, arrivals }) {
    if (isClosed) return "closed";
    if (!isPlaced) return "not found on the map";
    if (beds === null) return "no limit on beds";
    return `${counted(arrivals.reduce((free, [, , taken]) => free - taken, beds), "bed", "beds")} to spare`;
  }

  /** @param {Place} place */
  function placeRow(place) {
    const about = [bedsText(place), place.offers && `offers ${place.offers}`, place.opens && `opens ${place.opens}`].filter(Boolean).join("; ");
    const what = element("span", "what", element("b", "", typed(place.name)), element("span", "quiet", arrivalsText(place.id)), element("span", "quiet", typed(about)));
    return element("li", "", row(() => changePlace(place.id), what, element("span", "when", "Change")));
  }

  function newerLists() {
    const choices = NEWER_LISTS.map(([kind, label]) => {
      /** @param {FileList} files */
      const take = (files) => takeNewerList(kind, files);
      const choice = button(label, () => abrp.files.choose(take));
      abrp.files.takeDrops(choice, take);
      return choice;
    });
    return [note("quiet", "Choose or drop a file. New rows are added, and known ones updated. What was entered here stands."), buttons(...choices)];
  }

  function showLists() {
    redraw("totals", state.plan, () => figures(inForce.totals));
    redraw("lists", [state.plan, state.live.facilities, state.reports], () => {
      const wasOpen = new Map([...byId("lists").querySelectorAll("details")].map((part) => [part.dataset.name, part.open]));
      /** @type {(name: string, count: number | null, isOpen: boolean, ...children: Child[]) => Child} */
      const part = (name, count, isOpen, ...children) => {
        const made = fold(count === null ? name : `${name} (${count})`, wasOpen.get(name) ?? isOpen, ...children);
        made.dataset.name = name;
        return count === 0 ? null : made;
      };
      const { calls, places, closures, warnings } = inForce;
      const [cancelled, unsure] = [calls.filter((call) => call.isCancelled), stops.filter((stop) => stop.check)];
      const closureRows = list(closures, ({ id, name, slowdown }) => line([typed(name || id), slowdown ? " (slow)" : ""], changeButton("Reopen", { reopen: [id] })));
      const cancelledRows = list(cancelled, ({ id, name }) => line([typed(`${id} ${name}`)], changeButton("Fetch after all", { calls: [{ id, status: "open" }] })));
      const history = list(state.history.toReversed(), ({ at, revision, what }) => element("li", "", element("span", "quiet", `Revision ${revision}, saved at ${at}`), typed(what)), "told");
      return [
        state.reports.length > 0 && part("Reports", null, true, list(state.reports, abrp.reporting.reportRow, "told", 3)),
        part("Addresses to check", unsure.length, false, list(unsure, personRow)),
        part("Facilities", places.length, places.length < 6, list(places, placeRow), buttons(button("Add a facility", newPlace))),
        part("Closures", closures.length, closures.length < 6, closureRows),
        part("Cancelled calls", cancelled.length, false, cancelledRows),
        part("Newer lists", null, false, ...newerLists()),
        part("Warnings", warnings.length, false, ...warnings.map((warning) => note("caution", warning))),
        part("History", state.history.length, false, history),
        note("quiet", `The map shows where the plan has each vehicle. None is tracked. ${inForce.smallPrint}`),
      ];
    });
  }

  function show() {
    showCounts();
    abrp.finding.show();
    if (state.entered) return;
    abrp.todo.show();
    showLists();
  }

  map.on("tripchosen", () => {
    showTrip();
    byId("trip").scrollIntoView({ block: "nearest" });
  });

  (window.abrp ??= {}).running = { show, showTrip, vehiclesWithTrips, arrivalsText };
})();
