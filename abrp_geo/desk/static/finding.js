// Finds a person, and shows where they are.

(() => {
  "use strict";

  const input = byId("search");
  let [searchedFor, latest] = ["", Promise.resolve()];

  /**
   * Asks the desk for those who fit a text. Its first match is the one with that very id.
   * @param {string} text
   * @returns {Promise<{ people: Found[], total: number }>}
   */
  function lookUp(text) {
    return ask(`people?q=${encodeURIComponent(text)}`);
  }

  /**
   * Shows a request on the map, if it is there, and opens its form.
   * @param {string} id
   */
  function choose(id) {
    const person = [...plan.unserved, ...stops].find((one) => one.id === id);
    if (person) showPerson(person);
    else changeCall(id);
  }

  /** @param {Found} found */
  function foundRow({ id, label, about, sentence }) {
    const what = element("span", "what", element("b", "", typed(label)), element("span", "quiet", typed(about)), element("div", "", typed(sentence)));
    return element("li", "", row(() => choose(id), what));
  }

  /** Searches again, if the text or the incident has changed. */
  function show() {
    const text = input.value.trim();
    const key = JSON.stringify(text && [text, state.plan, state.reports, state.now]);
    if (key === searchedFor) return;
    searchedFor = key;
    latest = (text ? lookUp(text) : Promise.resolve({ people: [], total: 0 })).then(
      ({ people, total }) => {
        if (key !== searchedFor) return;
        const rest = total > people.length ? `and ${total - people.length} more` : text && !total && "Nobody of that name, phone or address has called.";
        redraw("results", [people, rest], () => [...people.map(foundRow), rest && element("li", "quiet", rest)]);
      },
      (error) => complain(error.message),
    );
  }

  input.addEventListener("input", show);
  input.addEventListener("keydown", ({ key }) => {
    if (key === "Enter") latest.then(() => byId("results").querySelector("button")?.click());
  });

  (window.abrp ??= {}).finding = { show, lookUp, choose };
})();
