// The methods side by side. The one that is chosen is on the map.

const METHOD_WORDS = {
  gr: "First come, first served, within each triage class. Trips are sized by the golden-ratio rule.",
  ordered: "The same order, with the size of each trip worked out for these roads.",
  regroup: "People who are near each other share a trip, whoever called first. Most arrive much sooner, and some later.",
};
let chosenMethod = "gr";

const chosenCard = () => state.methods.find(({ method }) => method === chosenMethod);

function methodCard({ method, title, problem }, card) {
  const radio = Object.assign(element("input", ""), { type: "radio", name: "method", value: method, checked: method === chosenMethod });
  radio.addEventListener("change", () => {
    chosenMethod = method;
    poll();
  });
  return element(
    "label",
    "card",
    radio,
    element("span", "", element("b", "", title), element("span", "quiet", ` ${method}`)),
    element("span", "quiet", METHOD_WORDS[method]),
    card && element("dl", "", ...figures(card.figures)),
    card?.cost && element("span", "", card.cost),
    ...(card?.alarms ?? []).map((alarm) => element("span", "rescue", alarm)),
    note("problem", problem),
    !card && !problem && element("i", "", "Being worked out…"),
  );
}

function showMethods(cards, shown) {
  const { plan: key } = chosenCard();
  const [day, time] = state.start.split("T");
  const zone = state.setup.timezone ? ` (${state.setup.timezone})` : "";
  byId("methods-note").textContent = `Vehicles leave from ${time.slice(0, 5)} on ${day}${zone}.${state.work ? " You need not wait for all three." : ""}`;
  redraw("cards", state.methods, () => state.methods.map((one, index) => methodCard(one, cards[index])));
  const isStopped = state.methods.some(({ problem }) => problem) && !state.work;
  redraw("method-notes", [key, state.isOutdated, isStopped], () => [
    state.isOutdated && note("problem", "The time to leave has passed since these plans were made."),
    state.isOutdated && button("Work them out again", () => command("compare")),
    isStopped && buttons(button("Try again", () => nudge("again"))),
    key && note("said", shown.understood),
    key && warningsFold(shown.warnings, true),
  ]);
  byId("start").disabled = !key || state.isOutdated;
}

function warningsFold(warnings, isOpen) {
  if (!warnings.length) return null;
  const made = fold(counted(warnings.length, "warning", "warnings"), isOpen, ...warnings.map((warning) => note("", warning)));
  return Object.assign(made, { className: "notice" });
}

onClick("start", () => abrp.effect.accept(chosenCard().plan));
onClick("back-to-setup", () => command("discard"));
