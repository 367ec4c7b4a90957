// Power, brightness, speech, relays, and clearing the sign.

import { act, ask } from "./dialogs.js";
import { find, showRows, write } from "./dom.js";
import { restoration } from "./restoration.js";

const USUAL_PULSE = 1;

function dressRelay(sign, row, { key: number, position }) {
  const relay = `relay ${number} of ${sign.name}`;
  const on = position === "ON";
  row.ariaLabel = `Relay ${number}`;
  write(find("span", row), `Relay ${number}: ${position?.toLowerCase() ?? "unknown"}`);
  write(find("[name=latch]", row), position === "OFF" ? "Keep on…" : "Switch off…");
  find("[name=pulse]", row).onclick = async () => {
    const pulse = await ask(`Switch ${relay} on, and then off again?`, "Pulse", sign.info.pulse[number] ?? USUAL_PULSE);
    if (pulse) act(sign.name, { relay: { [number]: { pulse } } });
  };
  find("[name=latch]", row).onclick = async () => {
    const [question, verb, wanted] =
      position === "OFF"
        ? [`Switch ${relay} on, and leave it on?`, "Keep on", "ON"]
        : [`Switch ${relay} off?`, "Switch off", "OFF"];
    if (await ask(question, verb)) act(sign.name, { relay: { [number]: wanted } });
  };
  row.classList.toggle("showing", on);
}

export function showControls(sign) {
  const { name, state, info } = sign;
  const lit = state.power === "ON";
  write(find("#power"), lit ? "Switch the sign off" : "Switch the sign on");
  find("#power").onclick = () => act(name, { power: !lit });

  const brightness = find("#brightness");
  if (document.activeElement !== brightness) brightness.value = state.brightness ?? 100;
  brightness.onchange = () => act(name, { brightness: brightness.valueAsNumber });

  const speech = Object.assign(find("#speech"), { hidden: info.speech === false });
  speech.onsubmit = (event) => {
    event.preventDefault();
    act(name, { say: speech.elements.words.value });
  };

  const relays = Object.entries(state.relay).map(([key, position]) => ({ key, position }));
  showRows(find("#relays"), "relay", relays, (row, relay) => dressRelay(sign, row, relay));

  Object.assign(find("#next"), { hidden: state.pages.length < 2, onclick: () => act(name, { turn: "next" }) });
  find("#clear").onclick = async () => {
    if (!(await ask(`Delete every page and the main message of ${name}?`, "Clear"))) return;
    const before = restoration(sign);
    act(name, { clear: true }, before.length && { what: "clearing", action: () => act(name, before) });
  };
}
