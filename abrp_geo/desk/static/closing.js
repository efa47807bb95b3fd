// Closes an incident, and lists the closed ones on the first page.

(() => {
  "use strict";

  /** Says who is not known to be safe, or that everyone is. */
  function reckoning() {
    const { waiting, aboard, arrived, followUp } = state.live.counts;
    /** @type {[number, string][]} */
    const groups = [
      [waiting[0] + waiting[1], "still waiting"],
      [aboard[0] + aboard[1], "aboard"],
      [arrived[1], "only assumed to have arrived"],
      [followUp[0] + followUp[1], "to follow up"],
    ];
    const people = groups.reduce((sum, [count]) => sum + count, 0);
    if (!people) return note("said", "Everyone is confirmed to have arrived, or has cancelled.");
    const which = groups.filter(([count]) => count).map((group) => group.join(" "));
    return note("problem", `${headCount(people)} ${people === 1 ? "is" : "are"} not accounted for: ${which.join(", ")}.`);
  }

  function askToClose() {
    const pack = Object.assign(element("a", "button", "Download the pack"), { href: "pack.zip?now", download: "" });
    const situation = Object.assign(element("a", "button", "Situation report"), { href: "situation", target: "_blank" });
    const more = state.stage === "running" ? [reckoning(), buttons(situation, pack)] : [];
    confirmFirst("Close this incident?", "It stays in the folder, and can be reopened as it is.", "Close the incident", () => command("close"), more);
  }

  function showClosed() {
    const incidents = (state.closed ?? []).map((one, incident) => ({ ...one, incident })).reverse();
    redraw("closed", incidents, () =>
      incidents.map(({ title, about, incident }) => {
        const made = button("", () => command("reopen", { incident }), "choice");
        made.append(element("b", "", "Reopen an incident"), element("span", "", typed(`${title}. ${about}`)));
        return made;
      }),
    );
  }

  byId("close").addEventListener("click", askToClose);

  (window.abrp ??= {}).closing = { showClosed };
})();
