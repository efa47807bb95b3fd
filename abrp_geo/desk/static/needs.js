// The fields for places, needs and hours. They are folded away, so that a plain entry stays quick.

(() => {
  "use strict";

  const COUNT = { type: "number", min: 0, max: 100000 };
  const TAGS = "such as oxygen";

  /**
   * Builds a fold of fields, which is open if the thing has a value for any of them.
   * @param {string} title
   * @param {Entry} known What holds now, by the names of the fields.
   * @param {(add: (label: string, name: string, attributes: object) => HTMLElement) => Child[]} build
   * @returns {MoreFields}
   */
  function moreFields(title, known, build) {
    /** @type {HTMLInputElement[]} */
    const inputs = [];
    const children = build((label, name, attributes) => {
      const made = field(label, name, { ...attributes, value: known[name] });
      inputs.push(/** @type {HTMLInputElement} */ (made.querySelector("[name]")));
      return made;
    });
    const node = fold(title, inputs.some((input) => input.value), ...children);
    // The browser cannot point to a bad value that is folded away.
    node.addEventListener("invalid", () => node.setAttribute("open", ""), { capture: true });
    /** @param {HTMLInputElement} input */
    const valueOf = ({ type, name, value }) => {
      if (type !== "number") return value.trim() || undefined;
      // A count that has been emptied is 0, since a blank would leave it as it was.
      return value || known[name] ? Number(value) : undefined;
    };
    return { node, read: () => Object.fromEntries(inputs.map((input) => [input.name, valueOf(input)])) };
  }

  /**
   * @param {Entry} call
   * @param {{ id: string, name?: string }[]} facilities Those that they can ask for.
   */
  function ofCall(call, facilities) {
    const options = [["", "Any facility"], ...facilities.map(({ id, name }) => [id, name || id])];
    const asked = String(call.destination ?? "");
    if (!options.some(([id]) => id === asked)) options.push([asked, asked]);
    return moreFields("Mixed group, companions and needs", call, (add) => [
      sideBySide(
        add("How many are in wheelchairs", "wheelchairs", COUNT),
        add("How many are on stretchers", "stretchers", COUNT),
        add("Companions, in addition", "companions", COUNT),
        add("Needs", "needs", { placeholder: TAGS }),
        add("Party to stay with", "party", {}),
        add("Take them to", "destination", { options }),
      ),
    ]);
  }

  /** @param {Entry} vehicle */
  function ofVehicle(vehicle) {
    return moreFields("Wheelchairs, stretchers, equipment and shift", vehicle, (add) => [
      sideBySide(add("Wheelchair places", "wheelchairs", COUNT), add("Stretcher places", "stretchers", COUNT)),
      add("Or its layouts", "layouts", { placeholder: "12+0+0; 6+2+0", hint: "Each is seats + wheelchairs + stretchers. A trip uses one." }),
      sideBySide(add("Offers", "offers", { placeholder: TAGS }), add("Shift ends at", "until", { placeholder: "18:00" })),
    ]);
  }

  /** @param {Entry} facility */
  function ofFacility(facility) {
    return moreFields("What it offers, and when it opens", facility, (add) => [
      sideBySide(add("Offers", "offers", { placeholder: TAGS }), add("Opens at", "opens", { placeholder: "14:30" })),
    ]);
  }

  (window.abrp ??= {}).needs = { ofCall, ofVehicle, ofFacility };
})();
