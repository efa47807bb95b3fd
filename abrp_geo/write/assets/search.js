// The search of map.html. It ignores accents, apostrophes, spacing and the order of the words.

(() => {
  "use strict";

  const MOST_RESULTS = 12;
  const input = byId("search");
  /** @type {{ person: Findable, typed: string, squeezed: string }[] | undefined} */
  let entries;

  /** @param {string} text */
  const squeezed = (text) => abrp.folding.folded(text).replace(/[^\p{L}\p{N}]|\p{Lm}/gu, "");

  /** @param {Findable} person */
  function entryOf(person) {
    const { id, name, phone, address, party, needs, latin } = person;
    const facts = [id, name, phone, address, party, needs, ...(latin?.split("\n") ?? [])].map((fact) => fact ?? "");
    return { person, typed: facts.join("\n").toLowerCase(), squeezed: facts.map(squeezed).join(" ") };
  }

  function everyone() {
    const reason = "CANCELLED: no vehicle comes";
    const cancelled = plan.cancelled.map((person) => ({ ...person, reason, isCancelled: true }));
    const ids = new Set(cancelled.map(({ id }) => id));
    // A stop that was made before a cancellation stays on its trip, with nobody.
    return [...plan.unserved, ...cancelled, ...stops.filter((stop) => stop.people || !ids.has(stop.id))];
  }

  /**
   * Returns those who fit a text. That very id comes first, and then those who have it as typed.
   * @param {string} text
   */
  function find(text) {
    const words = text.split(/[\s,;\p{Pd}]+/u).map(squeezed).filter(Boolean);
    const lower = text.toLowerCase();
    entries ??= everyone().map(entryOf);
    const ranked = entries.map(({ person, typed, squeezed }) => {
      const fits = [person.id.toLowerCase() === lower, typed.includes(lower), words.length > 0 && words.every((word) => squeezed.includes(word))];
      return { person, rank: fits.indexOf(true) };
    });
    return ranked.filter(({ rank }) => rank >= 0).sort((a, b) => a.rank - b.rank).map(({ person }) => person);
  }

  function show() {
    const text = input.value.trim();
    const found = text ? find(text) : [];
    const rest = found.length > MOST_RESULTS ? `and ${found.length - MOST_RESULTS} more` : text && !found.length && "No request matches.";
    const rows = found.slice(0, MOST_RESULTS).map((person) => personRow(person, { withTrip: true }));
    byId("results").replaceChildren(...rows, ...(rest ? [element("li", "quiet", rest)] : []));
  }

  input.addEventListener("input", show);
  input.addEventListener("keydown", ({ key }) => {
    if (key === "Enter") byId("results").querySelector("button")?.click();
  });
})();
