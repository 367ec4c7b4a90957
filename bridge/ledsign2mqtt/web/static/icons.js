// The dialog that searches the icons.

import { find } from "./dom.js";

const MOST_FOUND = 48;
const USUAL = ["store", "clock-outline", "coffee", "food", "sale", "heart", "star", "information", "alert", "phone",
  "parking", "car", "arrow-left-bold", "arrow-right-bold", "weather-sunny", "snowflake", "gift", "check-bold"];
const dialog = find("#icons");
const search = find("input", dialog);
let characters = {};

async function load() {
  if (!characters.store) characters = await (await fetch("icons.json")).json();
}

function showFound() {
  const words = search.value.toLowerCase().split(/[\s-]+/).filter(Boolean);
  const matching = Object.keys(characters).filter((name) => words.every((word) => name.includes(word)));
  const names = words.length ? matching.sort((a, b) => a.length - b.length).slice(0, MOST_FOUND) : USUAL;
  const buttons = names.map((name) => {
    const button = Object.assign(document.createElement("button"), { value: name, title: name, ariaLabel: name });
    return Object.assign(button, { className: "icon", textContent: characters[name] });
  });
  find("#found").replaceChildren(...(buttons.length ? buttons : ["No icon has that name."]));
}

// Gives an icon's name, "none", or "" if the dialog was cancelled.
export function pickIcon() {
  search.value = dialog.returnValue = "";
  find("#found").replaceChildren();
  // It opens before the names are there, or what is typed meanwhile would be lost.
  dialog.showModal();
  load().then(() => {
    search.oninput = showFound;
    showFound();
  });
  return new Promise((resolve) => (dialog.onclose = () => resolve(dialog.returnValue)));
}

export async function showIcon(button, name) {
  Object.assign(button, { value: name, title: name, className: "", textContent: "Icon" });
  if (!name) return;
  await load();
  Object.assign(button, { className: "icon", textContent: characters[name.replace("mdi:", "")] ?? "?" });
}
