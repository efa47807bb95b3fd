// The set-up's own fields. A value that cannot be used stays in its field, with the reason below it.

(() => {
  "use strict";

  const inputs = /** @type {HTMLInputElement[]} */ ([...byId("setup").querySelectorAll("[name]")]);
  /** @type {Set<HTMLInputElement>} Those whose value the desk does not have. */
  const unsaved = new Set();

  function show() {
    for (const part of byId("setup").querySelectorAll("[data-counted]")) part.toggleAttribute("hidden", Boolean(state.setup.vehicles));
    byId("seats-label").textContent = state.setup.vehicles ? "Seats, if the file has none" : "Seats in a bus";
    for (const input of inputs.filter((one) => one !== document.activeElement && !unsaved.has(one))) {
      const value = state.setup[input.name] ?? "";
      if (input.type === "checkbox") input.checked = Boolean(value);
      else if (input.name === "start") input.value = String(value).slice(0, 16);
      else input.value = String(value && input.dataset.unit ? Number(value) / Number(input.dataset.unit) : value);
    }
  }

  /** Forgets what was typed for another incident. */
  function reset() {
    for (const input of unsaved) markProblem(input, "");
    unsaved.clear();
  }

  /**
   * Says what is wrong with a field's value, or nothing if it can be sent.
   * @param {HTMLInputElement} input
   */
  function problemOf(input) {
    if (input.validity.valid && (input.value !== "" || "optional" in input.dataset)) return "";
    if (input.type !== "number") return "Give the whole date and time, or leave it empty.";
    return `Give a ${input.step === "any" ? "" : "whole "}number from ${input.min} to ${input.max}.`;
  }

  /**
   * @param {HTMLInputElement} input
   * @param {string} text
   */
  function markProblem(input, text) {
    input.parentElement?.querySelector(".problem")?.remove();
    input.ariaInvalid = String(Boolean(text));
    if (!text) return;
    input.after(Object.assign(element("span", "problem", text), { role: "alert" }));
    input.closest("details")?.setAttribute("open", "");
  }

  /** @param {HTMLInputElement} input */
  function valueOf({ type, name, value, checked, dataset }) {
    if (type === "checkbox") return checked;
    if (value === "") return null;
    if (type === "number") return Number(value) * Number(dataset.unit ?? 1);
    return name === "start" ? `${value.slice(0, 16)}:00` : value;
  }

  /** @param {HTMLInputElement} input */
  async function take(input) {
    unsaved.add(input);
    const problem = problemOf(input);
    const isSaved = !problem && (await setUp(() => ({ [input.name]: valueOf(input) })));
    markProblem(input, isSaved ? "" : problem || takeComplaint());
    if (isSaved) unsaved.delete(input);
  }

  for (const input of inputs) input.addEventListener("change", () => take(input));

  (window.abrp ??= {}).settings = { show, reset };
})();
