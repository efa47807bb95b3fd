// The link to the server, which holds all the state. The page only shows it.

const RETRY_MS = 80;
const IDLE_POLL_MS = 1500;
const DOCUMENTS_KEPT = 10;
const GONE = "The desk is not answering. All that it confirmed is saved. If it has ended, run abrp-geo serve again, and use the address that it prints.";

let state = null;
let queue = Promise.resolve();
let nextPoll = null;
const documents = new Map();

// The state moved on while its documents were being fetched.
class Replaced extends Error {}

function complain(text) {
  byId("banner").hidden = !text;
  byId("banner-text").textContent = text;
}

// Takes the complaint off the banner, to show it nearer to its cause.
function takeComplaint() {
  const text = byId("banner-text").textContent;
  complain("");
  return text;
}

async function ask(address, options) {
  const reply = await fetch(address, options).catch(() => null);
  if (!reply || reply.status === 403) throw new Error(GONE);
  const content = await reply.json().catch(() => ({ problem: "The desk failed. All that it confirmed is saved." }));
  if (!reply.ok) throw Object.assign(new Error(content?.problem), { status: reply.status });
  return content;
}

async function documentOf(key) {
  if (!key) return null;
  const found = documents.get(key) ?? (await ask(`documents/${key}`));
  if (!found) throw new Replaced();
  documents.delete(key);
  documents.set(key, found);
  if (documents.size > DOCUMENTS_KEPT) documents.delete(documents.keys().next().value);
  return found;
}

// One exchange at a time, each drawn before the next begins. It gives whether the desk agreed.
function inTurn(exchange) {
  queue = queue.then(async () => {
    let [isDone, wait] = [false, IDLE_POLL_MS];
    try {
      const next = await exchange();
      isDone = true;
      await show(next);
      if (byId("banner-text").textContent === GONE) complain("");
      // The desk holds this poll back until the work is done, or for a moment.
      if (state.work) wait = 0;
    } catch (error) {
      const isReplaced = error instanceof Replaced;
      if (error.status || isReplaced) wait = RETRY_MS;
      else if (error.message !== GONE) console.error(error);
      if (!isReplaced) complain(error.message);
    }
    clearTimeout(nextPoll);
    nextPoll = setTimeout(() => inTurn(() => ask("state?wait")), wait);
    return isDone;
  });
  return queue;
}

const poll = () => inTurn(() => ask("state"));
const nudge = (address) => inTurn(() => ask(address, { method: "POST" }));

// It is for the state that the user saw, so a change from another tab gets it refused.
function command(name, details = {}) {
  const { version } = state;
  return send(() => ({ do: name, version, ...details }));
}

// Edits may follow one another faster than the replies come, so each builds on the last reply.
function setUp(fieldsFor) {
  return send(() => ({ do: "set", version: state.version, fields: fieldsFor(state.setup) }));
}

function send(contentFor) {
  complain("");
  return inTurn(() => ask("commands", { method: "POST", body: JSON.stringify(contentFor()) }));
}

byId("banner-close").addEventListener("click", () => complain(""));
