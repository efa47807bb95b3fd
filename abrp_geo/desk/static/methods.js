// The methods side by side. The one that is chosen is on the map.

(() => {
  "use strict";

  /** @type {Record<string, string>} */
  const METHOD_WORDS = {
    gr: "First come, first served, within each triage class. Trips are sized by the golden-ratio rule.",
    ordered: "The same order, with the size of each trip worked out for these roads.",
    regroup: "People who are near each other share a trip, whoever called first. Most arrive much sooner, and some later.",
  };
  // The choice is kept under this name, so that it outlasts a reload.
  const CHOICE = "chosen method";

  /**
   * Returns the method that the user chose, or else the best that has not failed.
   * @param {Method[] | null | undefined} methods Null once the cards are gone.
   */
  function chosen(methods) {
    if (!methods) sessionStorage.removeItem(CHOICE);
    const own = methods?.find(({ method }) => method === sessionStorage.getItem(CHOICE));
    const ranked = inOrder(methods ?? []);
    return own ?? ranked.find(({ problem }) => !problem) ?? ranked.at(0);
  }

  /** @param {Method[]} methods */
  const inOrder = (methods) => methods.toSorted((a, b) => Number(b.isRecommended) - Number(a.isRecommended));

  /**
   * @param {Method} one
   * @param {Card | null} card
   */
  function methodCard({ method, title, problem, isRecommended }, card) {
    const checked = method === chosen(state.methods)?.method;
    const radio = Object.assign(element("input", ""), { type: "radio", name: "method", value: method, checked });
    radio.addEventListener("change", () => {
      sessionStorage.setItem(CHOICE, method);
      poll();
    });
    return element(
      "label",
      "card",
      radio,
      element("span", "", element("b", "", title), " ", isRecommended && element("span", "badge", "Recommended")),
      element("span", "quiet", METHOD_WORDS[method]),
      card && element("dl", "", ...figures(card.figures)),
      card?.cost && element("span", "", card.cost),
      ...(card?.alarms ?? []).map((alarm) => element("span", "rescue", alarm)),
      note("problem", problem),
      !card && !problem && element("i", "", "Being worked out…"),
    );
  }

  /**
   * @param {(Card | null)[]} cards
   * @param {PlanView | null} shown
   */
  function show(cards, shown) {
    const [methods, key] = [state.methods ?? [], chosen(state.methods)?.plan];
    const [day, time] = state.start.split("T");
    const zone = state.setup.timezone ? ` (${state.setup.timezone})` : "";
    byId("methods-note").textContent = `Vehicles leave from ${time.slice(0, 5)} on ${day}${zone}.${state.work ? " You can start with any plan that is ready." : ""}`;
    redraw("cards", methods, () => inOrder(methods).map((one) => methodCard(one, cards[methods.indexOf(one)])));
    const isStopped = methods.some(({ problem }) => problem) && !state.work;
    const warnings = shown?.warnings ?? [];
    const warningsFold = () => Object.assign(fold(counted(warnings.length, "warning", "warnings"), true, ...warnings.map((text) => note("", text))), { className: "notice" });
    redraw("methods", [key, state.isOutdated, isStopped], () => [
      state.isOutdated && note("problem", "The time to leave has passed since these plans were made."),
      state.isOutdated && button("Work them out again", () => command("compare")),
      isStopped && buttons(button("Try again", () => nudge("again"))),
      shown && note("said", shown.understood),
      warnings.length > 0 && warningsFold(),
    ]);
    byId("start").toggleAttribute("disabled", !key || state.isOutdated);
  }

  byId("start").addEventListener("click", () => abrp.effect.accept(chosen(state.methods)?.plan ?? null));
  byId("back-to-setup").addEventListener("click", () => command("discard"));

  (window.abrp ??= {}).methods = { show, chosen };
})();
