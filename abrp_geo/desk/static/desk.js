// Brings the whole page in line with the state.

const PAGES = ["form", "setup", "methods", "effect", "running"];
// Short work is over before its bar could be read.
const WORK_SHOWS_AFTER_MS = 350;
// The plan that the drivers have. The map's `plan` may be one that waits to be accepted.
let inForce = null;
const onShow = { page: null, drawn: null, drawings: 0, background: null, busySince: null, scrolled: {} };

const pause = (ms) => new Promise((resolve) => setTimeout(resolve, ms));

// Everything is fetched before anything is drawn, so that the page never mixes two states.
async function show(next) {
  const candidate = next.entered?.plan ?? abrp.methods.chosen(next.methods)?.plan;
  const keys = [next.plan, candidate, next.survey, next.streets, next.background, ...(next.methods ?? []).map(({ card }) => card)];
  const [current, proposed, newestSurvey, streetLayer, background, ...cards] = await Promise.all(keys.map(documentOf));
  const before = state;
  [state, inForce] = [next, current];
  if (before?.stage !== state.stage) [form, survey, framedFor, onShow.drawn, onShow.scrolled] = [null, null, null, null, {}];
  if (before?.stage !== state.stage) abrp.settings.reset();
  if (form?.isSent && before.entered && !state.entered) form = null;

  showFrame();
  if (state.stage === "welcome") return;
  if (state.stage === "setup") showSetup(newestSurvey, streetLayer);
  const [key, wasPlan] = [candidate ?? state.plan, typeof onShow.drawn === "string"];
  const isNewEffect = state.entered && proposed && key !== onShow.drawn;
  if (state.entered) {
    showPage();
    abrp.effect.show(proposed);
  }
  // The caller is on the line, so the words are painted before a large plan's map is drawn.
  if (isNewEffect && !document.hidden) await Promise.race([new Promise(requestAnimationFrame), pause(200)]).then(() => pause(0));
  showOnMap(key, proposed ?? current);
  if (isNewEffect) abrp.effect.pin(state.entered.change.calls?.[0]?.id);
  showStreets(background);
  if (state.methods) abrp.methods.show(cards, proposed);
  if (state.stage === "running") abrp.running.show();
  showPage();
  if (key) abrp.alarms.show(onShow.drawings);
  if (key) showTimeline(onShow.drawings, state.stage === "running" && !state.entered);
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
  abrp.closing.showClosed();
  showSaved();
  showWork();
  if (state.stage !== "running") return;
  byId("now").textContent = state.now;
  byId("held").hidden = !state.isHeld;
  byId("held-note").textContent = state.isDrill ? "Drill: you move the clock" : "The clock is held";
  Object.assign(byId("hold"), { hidden: state.isDrill, textContent: state.isHeld ? "Let the clock run" : "Hold the clock, for a drill" });
  byId("withdraw").hidden = state.origin === "pack";
  Object.assign(byId("undo"), { disabled: !state.canUndo || Boolean(state.entered), title: state.undoes && `Takes back: ${state.undoes}` });
  byId("afresh").disabled = Boolean(state.entered);
  // The sheets would be those of the plan in force, and not of the one on the map.
  Object.assign(byId("print-all"), { href: sheetsAddress(abrp.running.vehiclesWithTrips()), ariaDisabled: Boolean(state.entered) });
}

function showSaved() {
  const revision = inForce && (inForce.revision ? `Revision ${inForce.revision}` : "First plan");
  const words = abrp.effect.isSaving() ? "Saving…" : state.entered ? "Not accepted yet" : revision ? `${revision}${state.pending ? ` and ${counted(state.pending, "report", "reports")}` : ""}, saved` : "";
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
  const hasReports = takeReports(state.entered?.plan ? null : state.live);
  if (drawn !== onShow.drawn) {
    map.invalidateSize({ pan: false });
    if (shown) drawPlan(shown);
    else drawSurvey();
  } else if (hasMoved || hasReports) restyle();
  onShow.drawn = drawn;
}

// Tells the map what the reports have changed, and gives whether that is new.
function takeReports(live) {
  const before = JSON.stringify([...view.behind, ...view.waiting]);
  view.behind = new Map(live?.vehicles.map(({ id, behindS }) => [id, behindS]));
  view.waiting = new Set(live?.stillWaiting);
  return before !== JSON.stringify([...view.behind, ...view.waiting]);
}

function drawPlan(shown) {
  onShow.drawings++;
  homeLon = shown.facilities[0]?.at[1] ?? homeLon;
  showPlan(shown);
  abrp.running.showTrip();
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
  if (form && !waiting) form.isParked = false;
  const page = form && !(waiting && (form.isSent || form.isParked)) ? "form" : (waiting ?? state.stage);
  byId("also-waiting").hidden = !(page === "form" && waiting);
  byId("finder").hidden = !["running", "effect"].includes(page);
  pickFor(page === "form" ? (form.wanted ?? null) : null);
  const hint = picking ? (onShow.background ? picking.hint : "There is no map until you choose the roads") : state.entered?.plan ? "As it would be after this change" : onShow.background ? "" : "The map shows once there are roads";
  Object.assign(byId("map-hint"), { hidden: !hint, textContent: hint });
  if (page === onShow.page) return;
  if (onShow.page === "form") abrp.streets.mark([]);
  onShow.scrolled[onShow.page] = byId("pages").scrollTop;
  for (const name of PAGES) byId(name).hidden = name !== page;
  byId("pages").scrollTop = page === "setup" ? (onShow.scrolled.setup ?? 0) : 0;
  const isFirst = !onShow.page;
  onShow.page = page;
  if (page !== "setup" && !(page === "running" && isFirst)) focusPage();
}

function focusPage() {
  const first = { methods: "#cards :checked", running: "#new-call", setup: "#compare", effect: "#effect h2", form: "#form :is(input, select)" };
  document.querySelector(first[onShow.page])?.focus({ preventScroll: true });
}

// The first click has often put something new under the pointer, which the second would confirm unseen.
function ignoreRepeats(event) {
  const isRepeat = event.type === "click" ? event.detail > 1 : event.repeat && event.key === "Enter";
  if (!isRepeat || (event.type === "click" && !event.target.closest("button:not([data-step])"))) return;
  event.preventDefault();
  event.stopPropagation();
}

function takeKey(event) {
  if (byId("stops").open) return;
  if (event.key === "Escape") {
    if (byId("menu").open) byId("menu").open = false;
    else if (onShow.page === "form") closeForm();
    else if (view.trip) chooseTrip(view.trip);
  }
  if (state?.stage !== "running" || event.target.matches("input, select") || event.ctrlKey || event.metaKey || event.altKey || event.repeat) return;
  abrp.reporting.takeKey(event);
  if (onShow.page !== "running") return;
  const action = { n: newCall, c: newClosure, v: chooseVehicle, "/": () => byId("search").focus() }[event.key.toLowerCase()];
  if (!action) return;
  event.preventDefault();
  action();
}

for (const origin of ["new", "example", "pack"]) onClick(`begin-${origin}`, () => command("begin", { origin }));
for (const step of byId("held").querySelectorAll("button")) {
  step.addEventListener("click", () => send(() => ({ do: "clock", version: state.version, held_s: Math.max(0, state.nowS + Number(step.dataset.step)) })));
}
onClick("hold", () => command("clock", { held_s: state.isHeld ? null : state.nowS }));
onClick("park", () => {
  form.isParked = true;
  showPage();
  focusPage();
});
onClick("stop", () => (abrp.files.uploading() ? abrp.files.uploading().request.abort() : nudge("stop").then(focusPage)));
onClick("withdraw", () =>
  confirmFirst("Go back to the set-up?", "The plan is withdrawn and its sheets are void. Calls, reports and changes since the first plan are not carried over. The packs stay in the folder.", "Withdraw the plan", () => command("withdraw")),
);
for (const type of ["click", "keydown"]) document.addEventListener(type, ignoreRepeats, { capture: true });
document.addEventListener("click", ({ target }) => target.closest("#menu > summary") || (byId("menu").open = false));
document.addEventListener("keydown", takeKey);
poll();
