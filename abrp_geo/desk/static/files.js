// Dropping files in, and saying how each is to be read.

const ROLE_NAMES = {
  id: "Id", lat: "Latitude", lon: "Longitude", x: "X (easting)", y: "Y (northing)", position: "Position in one cell",
  address: "Address", street: "Street", number: "House number", postcode: "Postcode", town: "Town",
  time: "Time of call", date: "Date of call", deadline: "Pick up by", people: "Number of people", priority: "Triage",
  mobility: "Mobility", name: "Name", notes: "Notes", together: "Keep together", walk: "Metres they can walk",
  status: "Status", beds: "Beds", accepts: "Triage it accepts", kind: "Kind", capacity: "Seats", start: "Starts at",
  ready: "Ready at", profile: "Kind of vehicle", slowdown: "Slow-down factor",
};
const COMPANION = /\.(shx|dbf|prj|cpg|toml)$/i;
const IGNORED = /\.(qix|qmd|sbn|sbx|shp\.xml)$/i;
// The one under way, with its `name`, the share `done`, and the `request` that can be stopped.
let uploading = null;

function putFile(batch, file) {
  return new Promise((resolve, reject) => {
    const request = new XMLHttpRequest();
    uploading = { name: file.name, done: 0, request };
    request.open("PUT", `files/${batch}?name=${encodeURIComponent(file.name)}`);
    request.responseType = "json";
    request.upload.onprogress = ({ loaded, total }) => {
      uploading.done = loaded / total;
      showWork();
    };
    request.onloadend = () => {
      const refusal = request.response?.problem ?? `${file.name} was not taken in. A list may hold 200 MB, and roads 5 GB.`;
      request.status === 200 ? resolve(request.response.path) : reject(new Error(refusal));
    };
    request.send(file);
  });
}

// Gives the path of the main file. The others are its companions, such as a Shapefile's parts.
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
    complain(error.message);
    return null;
  } finally {
    uploading = null;
    showWork();
  }
}

function chooseFile(take) {
  const chooser = byId("chooser");
  chooser.value = "";
  chooser.onchange = () => chooser.files.length && take(chooser.files);
  chooser.click();
}

function takeDrops(holder, take) {
  holder.addEventListener("dragover", () => holder.classList.add("over"));
  holder.addEventListener("dragleave", () => holder.classList.remove("over"));
  holder.addEventListener("drop", (event) => {
    event.preventDefault();
    holder.classList.remove("over");
    take(event.dataTransfer.files);
  });
}

const changeFile = (kind, changesFor) => setUp((setup) => ({ [kind]: { ...setup[kind], ...changesFor(setup[kind]) } }));

function columnRow(kind, understood, { header, samples, role, is_guess }) {
  // If the reader gave up before it settled the columns, the user's own choices are all there is.
  const chosen = Object.entries(state.setup[kind].columns ?? {}).find(([, name]) => name === header)?.[0];
  const isUnsettled = understood.problem && understood.columns.every((column) => !column.role);
  const now = role || (isUnsettled && chosen) || "";
  const roles = Object.entries(ROLE_NAMES).filter(([key]) => understood.roles.includes(key));
  const others = now && !ROLE_NAMES[now] ? [[now, "Part of the address"]] : [];
  const select = menu([["", isUnsettled ? "–" : "Not used"], ...roles, ...others], now);
  Object.assign(select, { className: now ? "" : "unused", ariaLabel: `What the column ${header} holds` });
  select.addEventListener("change", () =>
    changeFile(kind, (file) => {
      const columns = Object.fromEntries(Object.entries(file.columns ?? {}).filter(([, name]) => name !== header));
      if (select.value) columns[select.value] = header;
      else if (ROLE_NAMES[now]) columns[now] = "";
      return { columns };
    }),
  );
  const what = [element("b", "", typed(header)), is_guess && " (guessed)", element("span", "quiet", samples.join(" · "))];
  return element("tr", "", element("td", "", ...what), element("td", "", select));
}

function readingFields(kind, file) {
  const fields = [
    field("Sheet or layer", "layer", { value: file.layer }),
    field("Keep only rows where", "where", { value: file.where, placeholder: "district=North" }),
    field("Coordinate system", "crs", { value: file.crs, placeholder: "EPSG:32632", pattern: "([A-Za-z]+:)?[0-9]{3,6}" }),
    field("Order of dates", "date_order", { value: file.date_order, options: [["", "Not given"], ["dmy", "Day, month"], ["mdy", "Month, day"]] }),
    field("Encoding", "encoding", { value: file.encoding, placeholder: "cp1250", pattern: "[\\w\\-]{1,20}" }),
  ];
  const holder = sideBySide(...fields);
  holder.addEventListener("change", ({ target }) => {
    // Another sheet has other rows.
    const unplaced = target.name === "layer" ? { placed: {} } : {};
    if (target.reportValidity()) changeFile(kind, () => ({ [target.name]: target.value.trim() || null, ...unplaced }));
  });
  return holder;
}

function fileCard(kind, file, understood) {
  if (!file) return [];
  const wasOpen = [...byId(`${kind}-file`).querySelectorAll("details")].map((details) => details.open);
  const remove = button("Remove", () => setUp(() => ({ [kind]: null })));
  const title = element("ul", "", line([element("b", "", typed(fileName(file.path))), element("div", "", understood ? understood.total : "Reading…")], remove));
  if (!understood) return [title];
  const { columns, problem, warnings, hasGeometry } = understood;
  const unused = columns.filter((column) => !column.role).length;
  const isInDoubt = problem || warnings.length || columns.some((column) => column.is_guess);
  const summary = `Columns: ${columns.length - unused} used${unused ? `, ${unused} not` : ""}${hasGeometry ? "; positions from its shapes" : ""}`;
  const table = element("table", "columns", ...columns.map((column) => columnRow(kind, understood, column)));
  return [
    title,
    note("problem", problem),
    ...warnings.map((warning) => note("caution", warning)),
    fold(summary, wasOpen[0] || isInDoubt || (kind === "requests" && unused && !wasOpen.length), table),
    fold("More about this file", wasOpen[1] || [problem, ...warnings].some((text) => text.includes("More about")), readingFields(kind, file)),
  ];
}

// A file that misses its box must not make the browser leave the page.
addEventListener("dragover", (event) => event.preventDefault());
addEventListener("drop", (event) => {
  if (event.defaultPrevented || !event.dataTransfer.files.length) return;
  event.preventDefault();
  complain(state.stage === "running" ? "To take in a file now, use “Newer lists” in the panel." : "Drop the file on the step that it is for, such as “2. Calls”.");
});
