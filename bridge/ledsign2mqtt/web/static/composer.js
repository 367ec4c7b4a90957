// The form: where content goes and when, its preview on the panel, and sending it.

import { openDraft, readLines } from "./api.js";
import { offerChoices, readContent, showContent } from "./content.js";
import { act, ask, suggest } from "./dialogs.js";
import { capitalised, choose, find, offer, write } from "./dom.js";
import { restoration } from "./restoration.js";

export const DAYS = ["mon", "tue", "wed", "thu", "fri", "sat", "sun"];
const PAUSE_IN_TYPING = 150;
const STORING = "Store it in the card, in place of anything in its slot SLOT, and delete every page and the main message?";
const form = find("#composer");
const field = (name) => form.elements.namedItem(name);
const quoted = (word) => (/^[\w./:-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`);

let bridge;
let sign;
let onDraft;
let touched = false;
// The page that is being edited: those of its keys that are not content.
let editing;
let draft;
let waiting;

function advise(lines, failed = false) {
  write(find("#advice"), lines.map(capitalised).join("\n"));
  find("#advice").classList.toggle("failed", failed);
}

function freeName(content) {
  const words = [content.text ?? ""].flat().map((piece) => piece.text ?? piece).join("");
  const stem = (words.match(/[\p{L}\p{N}]+/gu)?.slice(0, 3).join(" ") ?? field("kind").value).slice(0, 24).trim();
  const taken = sign.content.pages.map((page) => page.keys.name);
  let name = stem;
  for (let count = 2; taken.includes(name); count++) name = `${stem} ${count}`;
  return name;
}

function pageOf(content) {
  const last = Math.max(-1, ...sign.content.pages.map((page) => page.keys.order));
  return {
    ...(editing ?? { name: field("page").value.trim() || freeName(content), order: last + 1 }),
    duration: field("duration").valueAsNumber || 10,
    days: DAYS.filter((day) => field(day).checked),
    from: field("from").value || "00:00",
    until: field("until").value || "00:00",
  };
}

// A held alert with a lifetime ends on time, also if the bridge restarts meanwhile.
function notice(content, lifetime, more) {
  return { alert: { ...content, name: "notice", hold: true, wake: true, priority: "warning", ...(lifetime && { lifetime }), ...more } };
}

// Most BX cards can show a picture only as a stored program, with no live content over it.
const needsStoring = () => ["picture", "qr"].includes(field("kind").value) && !sign.info.drawing && !editing;

function command() {
  const content = readContent();
  if (!content) return null;
  const slot = sign.info.store_slots.at(-1);
  if (needsStoring()) return { store: { ...content, slot }, program: slot, release: true };
  const zone = field("zone").parentElement.hidden ? {} : { zone: field("zone").value };
  if (field("place").value === "main") return { ...content, ...zone };
  if (field("place").value === "page") return { page: { ...content, ...pageOf(content), ...zone } };
  return notice(content, Number(field("lasts").value), {
    ...(field("say").checked && !find("#speak").hidden && { say: true }),
    ...(field("urgent").checked && { priority: "critical" }),
  });
}

function mistakeIn(asked) {
  if (!asked) return "there is nothing to show yet: fill in the form first";
  if (asked.page && !asked.page.days.length) return "choose at least one day";
  const taken = asked.page && !editing && sign.content.pages.some((page) => page.keys.name === asked.page.name);
  return taken ? "another page has that name" : "";
}

function showFields() {
  if (needsStoring()) [field("place").value, field("group").value] = ["main", ""];
  const [kind, place] = [field("kind").value, field("place").value];
  for (const part of form.querySelectorAll("[data-kind]")) part.hidden = !part.dataset.kind.split(" ").includes(kind);
  for (const part of form.querySelectorAll("[data-place]")) part.hidden = part.dataset.place !== place;
  find("#zone").hidden = field("zone").length < 2 || place === "alert" || needsStoring();
  find("#group").hidden = field("group").length < 2 || Boolean(editing) || needsStoring();
  find("#stored").hidden = !needsStoring();
  find("#speak").hidden = sign.info.speech === false || kind !== "text";
  field("discard").hidden = !touched;
  field("page").readOnly = Boolean(editing);
  field("place").disabled = Boolean(editing) || needsStoring();
  write(find("#composer-title"), editing ? `Edit the page “${editing.name}”` : "Write");
  find("#composer-title").classList.toggle("editing", Boolean(editing));

  const { host, port, username, base_topic } = bridge.mqtt;
  const login = username ? ["-u", username, "-P", "PASSWORD"] : [];
  const topic = `${field("group").value ? bridge.groups[field("group").value].topic : `${base_topic}/${sign.name}`}/set`;
  const asked = command();
  const words = ["mosquitto_pub", "-h", host, "-p", `${port}`, ...login, "-t", topic, "-m", JSON.stringify(asked)];
  write(find("#equivalent"), asked && words.map(quoted).join(" "));
}

async function preview() {
  const asked = touched && command();
  draft?.abort();
  advise(asked && mistakeIn(asked) ? [mistakeIn(asked)] : [], true);
  if (!asked || mistakeIn(asked)) return onDraft(null);
  const { signal } = (draft = new AbortController());
  const receive = (line) => {
    if (signal.aborted) return;
    if (line.type === "frame") return onDraft(line);
    advise(line.error ? [line.error.message] : line.warnings, Boolean(line.error));
    if (line.error) onDraft(null);
  };
  try {
    await readLines(await openDraft(sign.name, asked, signal), receive);
  } catch {
    if (!signal.aborted) onDraft(null);
  }
}

function edited() {
  touched = true;
  showFields();
  clearTimeout(waiting);
  waiting = setTimeout(preview, PAUSE_IN_TYPING);
}

// `keys` are those of a page, or of a zone's own content with its zone. With none, the form is emptied.
export function fillComposer(keys = null) {
  const { name, zone, order, lifetime, repeat, duration = 10, days = DAYS, from, until, ...content } = keys ?? {};
  editing = name === undefined ? undefined : { name, order, lifetime, repeat };
  touched = Boolean(keys);
  showContent(content);
  if (keys) field("place").value = editing ? "page" : "main";
  if (zone) choose(field("zone"), zone);
  field("group").value = "";
  field("page").value = name ?? "";
  field("duration").value = duration;
  for (const day of DAYS) field(day).checked = days.includes(day);
  for (const [key, time] of Object.entries({ from, until })) {
    field(key).value = from === until && time?.startsWith("00:00") ? "" : (time?.replace(/^(..:..):00$/, "$1") ?? "");
  }
  showFields();
  preview();
}

// What would bring back the content that a command replaces.
function undoFor(asked) {
  const { name } = sign;
  if (asked.store) {
    const before = [...restoration(sign), { store: { slot: asked.store.slot, remove: true } }];
    return { what: "the stored picture", action: () => act(name, before) };
  }
  const zone = asked.zone ?? Object.keys(sign.info.zones)[0];
  const page = asked.page && sign.content.pages.find((each) => each.keys.name === asked.page.name);
  if (page) return { what: `change to “${page.keys.name}”`, action: () => act(name, { page: page.keys }) };
  const own = !asked.page && !asked.alert && !field("group").value && sign.content.zones[zone];
  return own?.summary && { what: "new main message", action: () => act(name, { ...own.keys, zone }) };
}

async function submit(event) {
  event.preventDefault();
  const asked = command();
  if (mistakeIn(asked)) return advise([mistakeIn(asked)], true);
  if (asked.store && !(await ask(STORING.replace("SLOT", asked.store.slot), "Store"))) return;
  const [target, content] = [field("group").value || sign.name, readContent()];
  const wasEditing = editing;
  const results = await act(target, asked, undoFor(asked));
  if (!results) return;
  if (!asked.page && !asked.alert && Object.values(results).some(({ reason }) => reason?.includes("page"))) {
    suggest("Show it over the pages", () => act(target, notice(content)));
  }
  // What was typed while the card was answering is not thrown away.
  if (editing === wasEditing && JSON.stringify(readContent()) === JSON.stringify(content)) fillComposer();
}

export function updateComposer(overview, chosen) {
  const another = chosen.name !== sign?.name;
  const first = !sign;
  [bridge, sign] = [overview, chosen];
  offerChoices(sign.info);
  offer(field("zone"), Object.keys(sign.info.zones).map((zone) => [zone, zone]));
  const groups = Object.keys(bridge.groups).filter((group) => bridge.groups[group].signs.includes(sign.name));
  offer(field("group"), [["", "This sign"], ...groups.map((group) => [group, `Group ${group}`])]);
  if (first || (another && editing)) return fillComposer();
  showFields();
  if (another) preview();
}

// `showDraft` gets each frame of the preview, and null when there is none.
export function startComposer(showDraft) {
  onDraft = showDraft;
  for (const day of DAYS) {
    const label = Object.assign(document.createElement("label"), { className: "inline" });
    label.append(Object.assign(document.createElement("input"), { type: "checkbox", name: day }), capitalised(day));
    find("#days").append(label);
  }
  form.addEventListener("input", edited);
  form.addEventListener("submit", submit);
  field("discard").onclick = () => fillComposer();
}
