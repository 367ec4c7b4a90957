// Follows the bridge's stream, and keeps the page on the sign that is chosen.

import { openSigns, readLines } from "./api.js";
import { fillComposer, startComposer, updateComposer } from "./composer.js";
import { showContents } from "./contents.js";
import { showControls } from "./controls.js";
import { find, offer, write } from "./dom.js";
import { makeBox, showFrame, showStatus } from "./panel.js";

const RETRY_MILLISECONDS = 2000;
const connection = find("#connection");
const login = find("#login");
const main = find("main");
const chooser = find("#chosen");
// By name: all that the stream has said of a sign, with its box and its last frame.
const signs = new Map();
let bridge;
let stream;
let drafted;

function showTab(tab) {
  main.dataset.tab = tab;
  for (const button of main.querySelectorAll("nav button")) button.ariaCurrent = button.dataset.tab === tab;
}

function edit(keys) {
  fillComposer(keys);
  showTab("composer");
  find("#composer :is(#lines input, select):not([hidden] *, [hidden])").focus();
}

function showSign(sign) {
  const chosen = sign.name === chooser.value;
  sign.box.classList.toggle("chosen", chosen);
  sign.box.hidden = !sign.state || (!chosen && signs.size > bridge.most_panels);
  if (!sign.state) return;
  showStatus(sign.box, sign, sign === drafted);
  if (!chosen) return;
  updateComposer(bridge, sign);
  showContents(sign, edit);
  showControls(sign);
  main.hidden = false;
}

function showDraft(frame) {
  const before = drafted;
  drafted = frame && signs.get(frame.name);
  if (frame) showFrame(drafted.box, frame, bridge.diodes);
  if (before === drafted) return;
  if (before?.frame) showFrame(before.box, before.frame, bridge.diodes);
  for (const sign of [before, drafted]) if (sign?.state) showStatus(sign.box, sign, sign === drafted);
}

function chooseSign(name) {
  chooser.value = sessionStorage.sign = name;
  signs.forEach(showSign);
  if (signs.size > bridge.most_panels) follow();
}

function showBridge(overview) {
  bridge = overview;
  for (const name of signs.keys()) if (!bridge.signs.includes(name)) signs.delete(name);
  for (const name of bridge.signs.filter((each) => !signs.has(each))) {
    signs.set(name, { name, box: Object.assign(makeBox(name), { hidden: true, onclick: () => chooseSign(name) }) });
  }
  find("#signs").replaceChildren(...bridge.signs.map((name) => signs.get(name).box));
  offer(chooser, bridge.signs.map((name) => [name, name]));
  if (signs.has(sessionStorage.sign)) chooser.value = sessionStorage.sign;
  chooser.hidden = signs.size < 2;
  write(connection, "");
}

function receive(line) {
  if (line.type === "bridge") return showBridge(line);
  const sign = signs.get(line.name);
  if (line.type === "frame") {
    sign.frame = line;
    if (sign !== drafted) showFrame(sign.box, line, bridge.diodes);
    return;
  }
  showSign(Object.assign(sign, line.type === "content" ? { content: line } : line));
}

async function follow() {
  stream?.abort();
  const { signal } = (stream = new AbortController());
  try {
    const response = await openSigns(sessionStorage.sign, signal);
    login.hidden = response.status !== 401;
    if (!login.hidden) {
      write(connection, sessionStorage.token ? "That token is wrong" : "This page needs its token");
      main.hidden = true;
      login.elements.token.focus();
      return;
    }
    await readLines(response, receive);
  } catch (error) {
    console.info("The stream ended", error);
  }
  if (signal.aborted) return;
  write(connection, "The bridge cannot be reached. Retrying…");
  for (const sign of signs.values()) showSign(Object.assign(sign, { available: false, problem: "the bridge does not answer" }));
  setTimeout(() => signal.aborted || follow(), RETRY_MILLISECONDS);
}

login.addEventListener("submit", (event) => {
  event.preventDefault();
  sessionStorage.token = login.elements.token.value;
  follow();
});
chooser.onchange = () => chooseSign(chooser.value);
for (const button of main.querySelectorAll("nav button")) button.onclick = () => showTab(button.dataset.tab);
startComposer(showDraft);
follow();
