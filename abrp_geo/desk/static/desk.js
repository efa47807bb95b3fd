// Brings the whole page in line with the state.

const PAGES = ["form", "setup", "methods", "effect", "running"];
// Short work is over before its bar could be read.
const WORK_SHOWS_AFTER_MS = 350;
// The plan that the drivers have. The map's `plan` may be one that waits to be accepted.
let inForce = null;
const onShow = { page: null, drawn: null, background: null, busySince: null, scrolled: {} };

// Everything is fetched before anything is drawn, so that the page never mixes two states.
async function show(next) {
  if (next.methods === null) chosenMethod = "gr";
  const candidate = next.entered?.plan ?? next.methods?.find(({ method }) => method === chosenMethod).plan;
  const keys = [next.plan, candidate, next.survey, next.background, ...(next.methods ?? []).map(({ card }) => card)];
  const [current, proposed, newestSurvey, background, ...cards] = await Promise.all(keys.map(documentOf));
  const before = state;
  [state, inForce] = [next, current];
  if (before?.stage !== state.stage) [form, survey, framedFor, onShow.drawn, onShow.scrolled] = [null, null, null, null, {}];
  if (form?.isSent && before.entered && !state.entered) form = null;

  showFrame();
  if (state.stage === "welcome") return;
  if (state.stage === "setup") showSetup(newestSurvey);
  const [key, wasPlan] = [candidate ?? state.plan, typeof onShow.drawn === "string"];
  showOnMap(key, proposed ?? current);
  showStreets(background);
  if (state.methods) showMethods(cards, proposed);
  if (state.stage === "running" && !state.entered) showRunning();
  showPage();
  if (state.entered) abrp.effect.show(proposed);
  if (key) showAlarms(key);
  if (key) showTimeline(key, state.stage === "running" && !state.entered);
  // Only now has the map its final size.
  const hasGrown = before?.work && !state.work && state.methods;
  if (key && (!wasPlan || hasGrown)) {
    map.invalidateSize({ pan: false });
    frame(view.trip);
  }
}

function showFrame() {
  const isWelcome = state.stage === "welcome";
  for (const part of document.querySelectorAll("[data-in]")) part.hidden = !part.dataset.in.includes(state.stage);
  byId("welcome").hidden = !isWelcome;
  byId("panel").hidden = byId("map").hidden = isWelcome;
  if (isWelcome) [byId("timeline").hidden, byId("street-finder").hidden, onShow.background] = [true, true, undefined];
  byId("choosing").hidden = !state.methods;
  byId("example").hidden = state.origin !== "example";
  byId("folder").textContent = state.folder;
  byId("begin-pack").hidden = !state.holdsPlan;
  byId("reopen").hidden = !state.canReopen;
  showSaved();
  showWork();
  if (state.stage !== "running") return;
  byId("now").textContent = state.now;
  byId("held").hidden = !state.isHeld;
  byId("held-note").textContent = state.isDrill ? "Drill: you move the clock" : "The clock is held";
  Object.assign(byId("hold"), { hidden: state.isDrill, textContent: state.isHeld ? "Let the clock run" : "Hold the clock, for a drill" });
  byId("withdraw").hidden = state.origin === "pack";
  byId("undo").disabled = !state.canUndo || Boolean(state.entered);
  byId("afresh").disabled = Boolean(state.entered);
  // The sheets would be those of the plan in force, and not of the one on the map.
  Object.assign(byId("print-all"), { href: sheetsAddress(vehiclesWithTrips()), ariaDisabled: Boolean(state.entered) });
}

function showSaved() {
  const revision = inForce && (inForce.revision ? `Revision ${inForce.revision}` : "First plan");
  const words = abrp.effect.isSaving() ? "Saving…" : state.entered ? "Not accepted yet" : revision ? `${revision}, saved` : "";
  if (byId("saved").textContent !== words) byId("saved").textContent = words;
}

function showWork() {
  const uploading = abrp.files.uploading();
  const work = uploading ? { label: `Taking in ${uploading.name}`, done: uploading.done } : state.work;
  onShow.busySince = work && (onShow.busySince ?? performance.now());
  byId("work").hidden = !work || performance.now() - onShow.busySince < WORK_SHOWS_AFTER_MS;
  if (!work) return;
  byId("work-label").textContent = work.label;
  byId("work-doing").textContent = work.doing ? ` ${work.doing}` : "";
  if (Number.isFinite(work.done)) byId("work-done").value = work.done;
  else byId("work-done").removeAttribute("value");
}

function showOnMap(key, shown) {
  byId("alarms").hidden = byId("timeline").hidden = !shown;
  const [drawn, second] = [key ?? survey ?? "nothing", state.stage === "running" ? Math.max(1, state.nowS) : 0];
  const hasMoved = Math.abs(view.second - second) >= 5 || !second !== !view.second;
  if (hasMoved) view.second = second;
  if (drawn !== onShow.drawn) {
    map.invalidateSize({ pan: false });
    if (shown) drawPlan(shown);
    else drawSurvey();
  } else if (hasMoved) restyle();
  onShow.drawn = drawn;
}

function drawPlan(shown) {
  homeLon = shown.facilities[0]?.at[1] ?? homeLon;
  showPlan(shown);
  for (const { id, status, standsAt } of shown.fleet.filter((one) => one.standsAt)) {
    if (vehicles.has(id)) planLayers.removeLayer(vehicles.get(id).marker);
    vehicles.delete(id);
    vehicleMarker(status ? `${id}, ${status}` : id, status === "broken down").setLatLng(near(standsAt)).addTo(planLayers);
  }
  stackVehicles();
  showTrip();
  search();
}

function showStreets(background) {
  const key = state.background ?? (state.setup?.roads && !state.isSurveyed ? onShow.background : null);
  if (key === onShow.background) return;
  onShow.background = key;
  abrp.streets.load(background?.streets ?? []);
  showBackground(background ?? { streets: [], water_areas: [], water_lines: [] });
}

function showPage() {
  const waiting = state.entered ? "effect" : state.methods ? "methods" : null;
  const page = form && (form.isUrgent || !waiting) ? "form" : (waiting ?? state.stage);
  pickFor(page === "form" ? (form.wanted ?? null) : null);
  const hint = picking ? (onShow.background ? picking.hint : "There is no map until you choose the roads") : state.entered?.plan ? "As it would be after this change" : onShow.background ? "" : "The map shows once there are roads";
  Object.assign(byId("map-hint"), { hidden: !hint, textContent: hint });
  if (page === onShow.page) return;
  if (onShow.page === "form") abrp.streets.mark([]);
  onShow.scrolled[onShow.page] = byId("pages").scrollTop;
  for (const name of PAGES) byId(name).hidden = name !== page;
  byId("pages").scrollTop = page === "setup" ? (onShow.scrolled.setup ?? 0) : 0;
  if (page === "methods") byId("choosing").querySelector("h2").focus();
  if (page === "running" && onShow.page) byId("new-call").focus();
  onShow.page = page;
}

function takeKey(event) {
  if (event.key === "Escape") {
    if (byId("menu").open) byId("menu").open = false;
    else if (onShow.page === "form") closeForm();
    else if (view.trip) chooseTrip(view.trip);
  }
  if (onShow.page !== "running" || event.target.matches("input, select") || event.ctrlKey || event.metaKey || event.altKey) return;
  const action = { n: newCall, c: newClosure, v: chooseVehicle, "/": () => byId("search").focus() }[event.key.toLowerCase()];
  if (!action || state.stage !== "running") return;
  event.preventDefault();
  action();
}

for (const origin of ["new", "example", "pack"]) onClick(`begin-${origin}`, () => command("begin", { origin }));
for (const step of byId("held").querySelectorAll("button")) {
  step.addEventListener("click", () => send(() => ({ do: "clock", version: state.version, held_s: Math.max(0, state.nowS + Number(step.dataset.step)) })));
}
onClick("hold", () => command("clock", { held_s: state.isHeld ? null : state.nowS }));
onClick("reopen", () => command("reopen"));
onClick("stop", () => (abrp.files.uploading() ? abrp.files.uploading().request.abort() : nudge("stop")));
onClick("withdraw", () =>
  confirmFirst("Go back to the set-up?", "The plan is withdrawn and its sheets are void. Calls and changes since the first plan are not carried over. The packs stay in the folder.", "Withdraw the plan", () => command("withdraw")),
);
onClick("close", () => confirmFirst("Close this incident?", "Its log and its packs stay in the folder. You can then begin another.", "Close the incident", () => command("close")));
document.addEventListener("click", ({ target }) => target.closest("#menu > summary") || (byId("menu").open = false));
document.addEventListener("keydown", takeKey);
poll();
