// What stays in view above the panel: who has no vehicle, whom to follow up, and what is in doubt.

(() => {
  "use strict";

  /**
   * Builds a fold that stays as the user left it.
   * @param {string} id
   * @param {string} title
   * @param {HTMLElement} content
   */
  function alarm(id, title, content) {
    const before = /** @type {HTMLDetailsElement | null} */ (document.getElementById(id));
    return Object.assign(fold(title, before?.open ?? !state.live, content), { id });
  }

  /** @param {{ people: number }[]} some */
  const total = (some) => headCount(some.reduce((sum, one) => sum + one.people, 0));

  /** @param {FollowUp} followUp */
  function followUpRow({ id, label, phone, sentence }) {
    const what = element("span", "what", element("b", "", typed(label)), " ", typed(phone), element("span", "quiet", typed(sentence)));
    return element("li", "", row(() => abrp.finding.choose(id), what));
  }

  /**
   * Returns the unserved as the reports have left them, with what the map knows of each.
   * @param {LiveView} live
   * @returns {Person[]}
   */
  function unservedNow(live) {
    return live.unserved.map((entry) => ({ ...[...plan.unserved, ...stops].find(({ id }) => id === entry.id), ...entry, trip: undefined, time: "" }));
  }

  /** @param {number} drawing Changes whenever a plan is drawn on the map. */
  function show(drawing) {
    // A proposal shows what would be, and has the reports in it.
    const live = state.entered?.plan ? undefined : state.live;
    const needsChange = Boolean(live && !state.entered && (state.reportsProblem || mustChange()));
    const facts = [drawing, live?.unserved, live?.followUps, live?.doubts, needsChange, state.reportsProblem, state.laterPacks];
    redraw("alarms", facts, () => {
      const unserved = live ? unservedNow(live) : plan.unserved.filter((one) => !one.isFollowUp);
      const followUps = state.live?.followUps ?? [];
      const late = stops.filter((stop) => stop.late).sort((a, b) => b.lateS - a.lateS);
      const doubts = [...(live?.doubts ?? []), ...plan.warningsOnNeeds];
      const toCheck = list(doubts, (text) => element("li", "", note("", text)));
      const change = element("div", "problem line", typed(state.reportsProblem || "The reports mean that the plan must change."), button("See how", () => enter({}, null), "primary"));
      const alarms = [
        note("problem", state.laterPacks),
        needsChange && change,
        unserved.length > 0 && alarm("unserved", `${total(unserved)} NOT SERVED`, list(unserved, personRow)),
        followUps.length > 0 && alarm("follow-ups", `${total(followUps)} to FOLLOW UP`, list(followUps, followUpRow)),
        late.length > 0 && alarm("late", `${total(late.map((stop) => ({ people: stop.latePeople })))} picked up LATE`, list(late, personRow)),
        doubts.length > 0 && Object.assign(alarm("on-needs", `Places, needs and counts: ${doubts.length} to check`, toCheck), { className: "notice" }),
      ].filter(Boolean);
      return alarms.length ? alarms : [note("all-well", "✓ Everyone has a vehicle, and by the plan nobody is late.")];
    });
  }

  let verdict = false;

  /** Tells whether the reports call for a new plan. While that is worked out, the last answer stands. */
  function mustChange() {
    verdict = state.pending > 0 && (state.mustChange ?? verdict);
    return verdict;
  }

  (window.abrp ??= {}).alarms = { show };
})();
