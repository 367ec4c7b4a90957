// A sign's box: its panel of diodes, and why it shows what it does.

import { find, fromTemplate, write } from "./dom.js";

const PITCH = 8;
const WIDEST = 1024;
const frames = new Map();
const small = document.createElement("canvas");

export function makeBox(name) {
  const box = fromTemplate("sign");
  box.ariaLabel = find("h2", box).textContent = name;
  return box;
}

// What keeps the whole sign from showing anything, if something does.
export function obstacle({ available, state }) {
  if (!available) return "Sign is away";
  return state.power === "OFF" ? "Sign is dark" : "";
}

function why({ available, problem, state, content, virtual }) {
  if (!available) return `Away: ${problem ?? "not reached yet"}.`;
  if (state.power === "OFF") return state.quiet_hours ? "Dark for its quiet hours." : "Dark: it is switched off.";
  if (state.alert) return `A notice covers it: ${state.alert.text}`;
  if (state.brightness === 0) return "Its brightness is at zero.";
  if (state.quiet_hours) return "It is in its quiet hours.";
  const live = content.pages.length || Object.keys(content.zones).length;
  return live || virtual ? "" : "It plays what is stored in its own memory, which cannot be shown here.";
}

export function showStatus(box, sign, drafting) {
  const { available, info, state, virtual, said } = sign;
  const text = Object.values(state.zones).map((zone) => zone.text);
  box.classList.toggle("offline", !available);
  box.classList.toggle("draft", drafting);
  find("canvas", box).ariaLabel = drafting ? "Preview" : [...new Set(text)].join(" ").trim() || "blank";
  write(find(".model", box), [info.model, state.size, virtual && "virtual"].filter(Boolean).join(" · "));
  write(find(".availability", box), drafting ? "Preview, not sent yet" : available ? "online" : "offline");
  write(find(".why", box), why(sign));
  write(find(".said", box), said && `Last said: ${said}`);
}

// A slow device skips frames instead of falling behind.
export function showFrame(box, frame, diodes) {
  if (!frames.size) {
    requestAnimationFrame(() => {
      for (const [each, latest] of frames) draw(find("canvas", each), latest, diodes);
      frames.clear();
    });
  }
  frames.set(box, frame);
}

function draw(canvas, { width, height, brightness, pixels }, diodes) {
  const image = new ImageData(width, height);
  // Even the lowest setting is well visible on a real panel.
  const level = 0.6 + (0.4 * brightness) / 100;
  const colors = diodes.map((color, lit) => [...color.map((part) => (lit ? part * level : part)), 255]);
  const values = atob(pixels);
  for (let at = 0; at < values.length; at++) image.data.set(colors[values.charCodeAt(at)], at * 4);
  Object.assign(small, { width, height }).getContext("2d").putImageData(image, 0, 0);

  const pitch = Math.max(2, Math.min(PITCH, Math.floor(WIDEST / Math.max(width, height))));
  const context = Object.assign(canvas, { width: width * pitch, height: height * pitch }).getContext("2d");
  context.imageSmoothingEnabled = false;
  context.drawImage(small, 0, 0, canvas.width, canvas.height);
  context.fillStyle = context.createPattern(lens(pitch), "repeat");
  context.fillRect(0, 0, canvas.width, canvas.height);
}

// The black around one round diode.
function lens(pitch) {
  const tile = Object.assign(document.createElement("canvas"), { width: pitch, height: pitch });
  const context = tile.getContext("2d");
  context.rect(0, 0, pitch, pitch);
  context.arc(pitch / 2, pitch / 2, pitch * 0.48, 0, 2 * Math.PI);
  context.fill("evenodd");
  return tile;
}
