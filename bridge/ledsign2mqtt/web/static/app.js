// Follows the bridge's stream and keeps a box for each sign. Text only ever goes in as textContent.

import { showResults, startComposer, updateComposer } from "./composer.js";
import { drawPanel } from "./panel.js";

const connection = document.querySelector("#connection");
const login = document.querySelector("#login");
const main = document.querySelector("main");
const boxes = new Map();
const infos = new Map();
const frames = new Map();
let bridge;

const headers = () => (sessionStorage.token ? { Authorization: `Bearer ${sessionStorage.token}` } : {});

async function send(name, command) {
  try {
    const request = { method: "POST", headers: headers(), body: JSON.stringify(command) };
    showResults(await (await fetch(`api/${encodeURIComponent(name)}/set`, request)).json());
  } catch {
    showResults({ [name]: { status: "error", error: { message: "the bridge cannot be reached" } } });
  }
}

function makeBox(name) {
  const box = document.querySelector("#sign").content.firstElementChild.cloneNode(true);
  box.ariaLabel = box.querySelector("h2").textContent = name;
  const commands = { power: { power: "TOGGLE" }, next: { turn: "next" }, dismiss: { dismiss: "current" }, clear: { clear: true } };
  for (const [button, command] of Object.entries(commands)) {
    box.querySelector(`.${button}`).onclick = () => send(name, command);
  }
  box.querySelector(".brightness").onchange = (event) => send(name, { brightness: event.target.valueAsNumber });
  return box;
}

// Buttons are reused, so that the keyboard's focus survives an update.
function showButtons(row, items, dress) {
  while (row.children.length > items.length) row.lastElementChild.remove();
  items.forEach((item, index) => dress(row.children[index] ?? row.appendChild(document.createElement("button")), item));
}

function showSign({ name, available, problem, info, state, virtual, said }) {
  const box = boxes.get(name);
  const part = (kind) => box.querySelector(`.${kind}`);
  const write = (kind, text) => Object.assign(part(kind), { textContent: text ?? "", hidden: !text });
  const zones = Object.values(state.zones);
  const waiting = state.alerts_waiting && `Alerts waiting: ${state.alerts_waiting}`;
  box.classList.toggle("offline", !available);
  box.querySelector("canvas").ariaLabel = zones.map((zone) => zone.text).join(" ").trim() || "blank";
  write("model", [info.model, state.size, virtual ? "virtual card" : "preview"].filter(Boolean).join(" · "));
  write("availability", (available ? "online" : "offline") + (state.quiet_hours ? ", quiet hours" : ""));
  write("problem", problem);
  write("alert", [state.alert && `Alert (${state.alert.priority}): ${state.alert.text}`, waiting].filter(Boolean).join(" · "));
  write("said", said && `Last said: ${said}`);
  part("power").ariaPressed = state.power === "ON";
  if (document.activeElement !== part("brightness")) part("brightness").value = state.brightness ?? 100;
  part("next").hidden = state.pages.length < 2;
  part("dismiss").hidden = !state.alert && !waiting;
  showButtons(part("pages"), state.pages, (button, page) => {
    const pinned = state.pinned.includes(page);
    Object.assign(button, { textContent: page, ariaPressed: pinned, title: pinned ? "Let go" : "Pin" });
    button.ariaCurrent = zones.some((zone) => zone.page === page);
    button.onclick = () => send(name, { pin: !pinned && page });
  });
  showButtons(part("relays"), Object.entries(state.relay), (button, [number, position]) => {
    const unknown = position === null;
    button.textContent = `Relay ${number}${unknown ? " (unknown)" : ""}`;
    button.ariaPressed = unknown ? "mixed" : position === "ON";
    button.onclick = () => send(name, { relay: { [number]: "TOGGLE" } });
  });
  infos.set(name, info);
  updateComposer(bridge, infos);
}

function showBridge(overview) {
  bridge = overview;
  boxes.clear();
  frames.clear();
  for (const name of bridge.signs) boxes.set(name, makeBox(name));
  document.querySelector("#signs").replaceChildren(...boxes.values());
  connection.textContent = "Live";
  main.hidden = false;
}

// A slow device skips frames instead of falling behind.
function showFrame(frame) {
  if (!frames.size) {
    requestAnimationFrame(() => {
      for (const [name, latest] of frames) drawPanel(boxes.get(name).querySelector("canvas"), latest, bridge.diodes);
      frames.clear();
    });
  }
  frames.set(frame.name, frame);
}

async function readStream(response) {
  const reader = response.body.pipeThrough(new TextDecoderStream()).getReader();
  let rest = "";
  for (let chunk = await reader.read(); !chunk.done; chunk = await reader.read()) {
    const lines = (rest + chunk.value).split("\n");
    rest = lines.pop();
    for (const news of lines.map((line) => JSON.parse(line))) {
      ({ bridge: showBridge, sign: showSign, frame: showFrame })[news.type](news);
    }
  }
}

async function follow() {
  try {
    const response = await fetch("api/stream", { headers: headers() });
    login.hidden = response.status !== 401;
    if (!login.hidden) {
      connection.textContent = sessionStorage.token ? "That token is wrong" : "This page needs its token";
      main.hidden = true;
      login.elements.token.focus();
      return;
    }
    await readStream(response);
  } catch (error) {
    console.info("The stream ended", error);
  }
  connection.textContent = "The bridge cannot be reached. Retrying…";
  for (const box of boxes.values()) {
    box.classList.add("offline");
    box.querySelector(".availability").textContent = "unknown";
  }
  setTimeout(follow, 2000);
}

login.addEventListener("submit", (event) => {
  event.preventDefault();
  sessionStorage.token = login.elements.token.value;
  follow();
});
startComposer(send);
follow();
