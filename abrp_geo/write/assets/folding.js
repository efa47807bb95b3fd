// Text as it is compared in a search: in lower case, and without accents.

(() => {
  "use strict";

  const LETTERS = [..."abcdefghijklmnopqrstuvwxyz", "ae", "oe", "ss"];
  // It knows that letters such as Ħ, Ł and Ø are plain ones with a stroke.
  const collator = new Intl.Collator("en", { sensitivity: "base" });
  /** @type {Map<string, string>} */
  const known = new Map();

  /** @param {string} letter */
  function plain(letter) {
    const found = known.get(letter) ?? LETTERS.find((one) => collator.compare(one, letter) === 0) ?? letter;
    known.set(letter, found);
    return found;
  }

  /** @param {string} text */
  function folded(text) {
    // By way of upper case, a dotless ı becomes i.
    const lower = text.toUpperCase().toLowerCase().normalize("NFKD");
    return lower.replace(/\p{M}/gu, "").replace(/[^\p{ASCII}\P{Script=Latin}]/gu, plain);
  }

  (window.abrp ??= {}).folding = { folded };
})();
