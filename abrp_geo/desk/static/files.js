// Takes in the files that are dropped or chosen, and lets the user say how each is to be read.

(() => {
  "use strict";

  /** @type {Record<string, string>} */
  const ROLE_NAMES = {
    id: "Id", lat: "Latitude", lon: "Longitude", x: "X (easting)", y: "Y (northing)", position: "Position in one cell",
    address: "Address", street: "Street", number: "House number", postcode: "Postcode", town: "Town",
    address_more: "Second line of the address",
    time: "Time of call", date: "Date of call", deadline: "Pick up by", people: "Number of people", priority: "Triage",
    mobility: "Mobility", wheelchairs: "Wheelchairs", stretchers: "Stretchers", on_foot: "People on foot",
    name: "Name", phone: "Phone", notes: "Notes",
    together: "Keep together", walk: "Metres they can walk",
    status: "Status", beds: "Beds", occupied: "Beds taken", accepts: "Triage it accepts", kind: "Kind", capacity: "Seats",
    start: "Starts at", ready: "Ready at", profile: "Kind of vehicle", slowdown: "Slow-down factor", from: "Closed from",
    until: "Closed until", from_time: "Closed from (time of day)", until_time: "Closed until (time of day)",
    companions: "Companions", party: "Party", needs: "Needs", destination: "Facility to go to",
    layouts: "Layouts", offers: "Offers", opens: "Opens at", intake: "People admitted an hour", bays: "Bays",
    class: "Class of road", speed: "Speed limit", oneway: "One-way", bridge: "Bridge", tunnel: "Tunnel",
    from_level: "Level at its start", to_level: "Level at its end",
  };
  /** @type {Record<string, string>} Roles that mean something else in a list of vehicles. */
  const VEHICLE_ROLE_NAMES = { wheelchairs: "Wheelchair places", stretchers: "Stretcher places", until: "Shift ends at" };
  /** @type {Record<string, string>} */
  const DIRECTIONS = { yes: "one-way, as drawn", "-1": "one-way, against the line", no: "both ways" };
  const COMPANION = /\.(shx|dbf|prj|cpg|toml)$/i;
  const IGNORED = /\.(qix|qmd|sbn|sbx|shp\.xml)$/i;
  /** @type {{ name: string, done: number, request: XMLHttpRequest } | null} `done` is a share. */
  let uploading = null;

  /**
   * Sends one file to the desk, and gives its path there.
   * @param {string} batch Files that belong together share it.
   * @param {File} file
   * @returns {Promise<string>}
   */
  function putFile(batch, file) {
    return new Promise((resolve, reject) => {
      const request = new XMLHttpRequest();
      const progress = { name: file.name, done: 0, request };
      uploading = progress;
      request.open("PUT", `files/${batch}?name=${encodeURIComponent(file.name)}`);
      request.responseType = "json";
      request.upload.onprogress = ({ loaded, total }) => {
        progress.done = loaded / total;
        showWork();
      };
      request.onloadend = () => {
        const refusal = request.response?.problem ?? `${file.name} was not taken in. A list may hold 200 MB, and roads 5 GB.`;
        if (request.status === 200) resolve(request.response.path);
        else reject(new Error(refusal));
      };
      request.send(file);
    });
  }

  /**
   * Sends a file with its companions, such as a Shapefile's parts.
   * @param {FileList} dropped
   * @returns {Promise<string | null>} The main file's path, or null if it was refused.
   */
  async function upload(dropped) {
    const files = [...dropped].filter((file) => !IGNORED.test(file.name));
    const main = files.filter((file) => !COMPANION.test(file.name));
    const batch = [...crypto.getRandomValues(new Uint8Array(4))].map((byte) => byte.toString(16).padStart(2, "0")).join("");
    try {
      if (main.length !== 1) throw new Error("Give one file at a time here. A Shapefile comes with all its parts, or as a zip.");
      complain("");
      for (const file of files.filter((one) => one !== main[0])) await putFile(batch, file);
      return await putFile(batch, main[0]);
    } catch (error) {
      complain(/** @type {Error} */ (error).message);
      return null;
    } finally {
      uploading = null;
      showWork();
    }
  }

  /**
   * Opens the browser's file dialog.
   * @param {(files: FileList) => void} take
   */
  function choose(take) {
    const chooser = byId("chooser");
    chooser.value = "";
    chooser.onchange = () => {
      if (chooser.files?.length) take(chooser.files);
    };
    chooser.click();
  }

  /**
   * Lets files be dropped on an element.
   * @param {HTMLElement} holder
   * @param {(files: FileList) => void} take
   */
  function takeDrops(holder, take) {
    holder.addEventListener("dragover", () => holder.classList.add("over"));
    holder.addEventListener("dragleave", () => holder.classList.remove("over"));
    holder.addEventListener("drop", (event) => {
      event.preventDefault();
      holder.classList.remove("over");
      if (event.dataTransfer) take(event.dataTransfer.files);
    });
  }

  /**
   * Changes how one of the set-up's lists is read.
   * @param {FileKind} kind
   * @param {(file: ListFile) => object} changesFor
   */
  function change(kind, changesFor) {
    return setUp((setup) => ({ [kind]: { ...setup[kind], ...changesFor(setup[kind]) } }));
  }

  /**
   * Builds a row of the table for each of a column's unknown values, with the menu of its meanings.
   * @param {FileKind} kind
   * @param {Column} column
   */
  function valueRows(kind, { role, unknown, meanings }) {
    const options = [["?", "Choose…"], ...meanings.map((word) => [word, role === "oneway" ? DIRECTIONS[word] : word]), ["", "nothing: as if blank"]];
    return unknown.map((text) => {
      const select = menu(options, state.setup[kind].values?.[role]?.[text] ?? "?");
      select.ariaLabel = `What ${text} means`;
      const meaning = () => (select.value === "?" ? undefined : select.value);
      select.addEventListener("change", () => change(kind, ({ values }) => ({ values: { ...values, [role]: { ...values?.[role], [text]: meaning() } } })));
      return element("tr", "value", element("td", "", typed(`“${text}” means`)), element("td", "", select));
    });
  }

  /**
   * Builds a column's row in the table, with the menu of its roles.
   * @param {FileKind} kind
   * @param {Understood} understood
   * @param {Column} column
   */
  function columnRow(kind, understood, { header, samples, role, is_guess: isGuess }) {
    const isUnsettled = Boolean(understood.problem) && !role;
    const names = kind === "vehicles" ? { ...ROLE_NAMES, ...VEHICLE_ROLE_NAMES } : ROLE_NAMES;
    const roles = understood.roles.map((key) => [key, names[key] ?? key]);
    if (role && !understood.roles.includes(role)) roles.push([role, "Part of the address"]);
    const select = menu([["", isUnsettled ? "–" : "Not used"], ...roles], role);
    Object.assign(select, { className: role ? "" : "unused", ariaLabel: `What the column ${header} holds` });
    select.addEventListener("change", () =>
      change(kind, (file) => {
        const columns = Object.fromEntries(Object.entries(file.columns ?? {}).filter(([, name]) => name !== header));
        if (select.value) columns[select.value] = header;
        else if (understood.roles.includes(role)) columns[role] = "";
        return { columns };
      }),
    );
    const what = [element("b", "", typed(header)), isGuess && " (guessed)", element("span", "quiet", samples.join(" · "))];
    return element("tr", "", element("td", "", ...what), element("td", "", select));
  }

  /**
   * Builds the fields under "More about this file".
   * @param {FileKind} kind
   * @param {ListFile} file
   */
  function readingFields(kind, file) {
    const holder = sideBySide(
      field("Sheet or layer", "layer", { value: file.layer }),
      field("Keep only rows where", "where", { value: file.where, placeholder: "district=North" }),
      field("Coordinate system", "crs", { value: file.crs, placeholder: "EPSG:32632", pattern: "([A-Za-z]+:)?[0-9]{3,6}" }),
      field("Order of dates", "date_order", { value: file.date_order, options: [["", "Not given"], ["dmy", "Day, month"], ["mdy", "Month, day"]] }),
      field("Encoding", "encoding", { value: file.encoding, placeholder: "cp1250", pattern: "[\\w\\-]{1,20}" }),
    );
    holder.addEventListener("change", (event) => {
      const input = /** @type {HTMLInputElement | HTMLSelectElement} */ (event.target);
      // Another sheet has other rows.
      const unplaced = input.name === "layer" && kind !== "roads" ? { placed: {} } : {};
      if (input.reportValidity()) change(kind, () => ({ [input.name]: input.value.trim() || null, ...unplaced }));
    });
    return holder;
  }

  /**
   * Builds the menus and the fields that say how a file is read.
   * @param {FileKind} kind
   * @param {ListFile} file
   * @param {Understood} understood
   */
  function reading(kind, file, understood) {
    const wasOpen = [...byId(`${kind}-file`).querySelectorAll("details")].map((details) => details.open);
    const { columns, problem, warnings, hasGeometry, asksHowToRead } = understood;
    const unused = columns.filter((column) => !column.role).length;
    const isInDoubt = Boolean(problem) || warnings.length > 0 || columns.some((column) => column.is_guess);
    const isFirstLook = !wasOpen.length && (kind === "roads" || (kind === "requests" && unused > 0));
    const summary = `Columns: ${columns.length - unused} used${unused ? `, ${unused} not` : ""}${hasGeometry ? "; positions from its shapes" : ""}`;
    const table = element("table", "columns", ...columns.flatMap((column) => [columnRow(kind, understood, column), ...valueRows(kind, column)]));
    return [fold(summary, wasOpen[0] || isInDoubt || isFirstLook, table), fold("More about this file", wasOpen[1] || asksHowToRead, readingFields(kind, file))];
  }

  /**
   * Builds the card that shows how a list was read.
   * @param {ListKind} kind
   * @param {ListFile | null} file
   * @param {Understood | undefined} understood Missing while the list is being read.
   */
  function card(kind, file, understood) {
    if (!file) return [];
    const edits = Object.keys(file.edits ?? {}).length;
    const total = element("div", "", understood?.total ?? (state.problem ? "Not read yet" : "Reading…"), edits > 0 && element("div", "quiet", `${counted(edits, "row", "rows")} changed or removed here`));
    const rows = understood && understood.columns.length > 0 && button("Rows…", () => abrp.rows.open(kind));
    const title = element("ul", "", line([element("b", "", typed(fileName(file.path))), total], rows, button("Remove", () => setUp(() => ({ [kind]: null })))));
    if (!understood) return [title];
    return [title, note("problem", understood.problem), ...understood.warnings.map((warning) => note("caution", warning)), ...reading(kind, file, understood)];
  }

  // A file that misses its box must not make the browser leave the page.
  addEventListener("dragover", (event) => event.preventDefault());
  addEventListener("drop", (event) => {
    if (event.defaultPrevented || !event.dataTransfer?.files.length) return;
    event.preventDefault();
    complain(state.stage === "running" ? "To take in a file now, use “Newer lists” in the panel." : "Drop the file on the step that it is for, such as “2. Calls”.");
  });

  (window.abrp ??= {}).files = { upload, choose, takeDrops, change, card, reading, uploading: () => uploading };
})();
