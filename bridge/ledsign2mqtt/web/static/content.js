// The part of the form that says what is shown: from its fields to a command's keys, and back.

import { capitalised, choose, find, fromTemplate, offer } from "./dom.js";
import { pickIcon, showIcon } from "./icons.js";

const form = find("#composer");
const field = (name) => form.elements.namedItem(name);
const lines = find("#lines");
const cells = find("#cells");
const BODIES = ["clock", "countdown", "countup", "table", "picture", "qr", "progress", "chart", "temperature"];
const LOOKS = ["color", "font", "effect", "speed"];
const LARGEST_PICTURE = 320;

let colors = [];
let picture;
// Keys of the content that is being edited for which the form has no field.
let kept = {};

const changed = () => form.dispatchEvent(new Event("input"));
const given = (keys) => Object.fromEntries(Object.entries(keys).filter(([, value]) => value));
const isPlain = (value) => typeof value !== "object" || value === null;

export function offerChoices(info) {
  const named = (usual, names) => [["", usual], ...names.map((name) => [name, capitalised(name)])];
  colors = named("Colour", info.colors);
  for (const select of lines.querySelectorAll("select")) offer(select, colors);
  offer(field("color"), named("Usual", info.colors));
  offer(field("effect"), named("Automatic", info.effects.slice(1)));
  offer(field("font"), [["", "Usual"], ["fit", "As large as fits"], ...info.fonts.map((size) => [`${size}`, `${size} pixels`])]);
}

function numberLines() {
  [...lines.children].forEach((line, index) => {
    const [text, icon, color, remove] = line.children;
    text.ariaLabel = text.placeholder = `Line ${index + 1}`;
    icon.ariaLabel = `Icon of line ${index + 1}`;
    color.ariaLabel = `Colour of line ${index + 1}`;
    Object.assign(remove, { ariaLabel: `Remove line ${index + 1}`, hidden: lines.children.length === 1 });
  });
}

function addLine(piece = {}) {
  const line = lines.appendChild(fromTemplate("line"));
  const [text, icon, color, remove] = line.children;
  text.value = piece.text ?? "";
  offer(color, colors);
  choose(color, piece.color);
  showIcon(icon, piece.icon ?? "");
  icon.onclick = async () => {
    const name = await pickIcon();
    if (name) showIcon(icon, name === "none" ? "" : name);
    changed();
  };
  remove.onclick = () => {
    line.remove();
    numberLines();
    field("addLine").focus();
    changed();
  };
  numberLines();
  return text;
}

const readCells = () => [...cells.children].map((row) => [...row.children].map((cell) => cell.value));

function showCells(rows) {
  const columns = Math.max(...rows.map((row) => row.length));
  cells.replaceChildren(
    ...rows.map((row, y) => {
      const inputs = Array.from({ length: columns }, (_, x) =>
        Object.assign(document.createElement("input"), { value: row[x] ?? "", ariaLabel: `Row ${y + 1}, column ${x + 1}` }),
      );
      const line = Object.assign(document.createElement("div"), { className: "line" });
      line.append(...inputs);
      return line;
    }),
  );
}

function readText() {
  const pieces = [...lines.children].map(({ children: [text, icon, color] }) => ({
    text: text.value,
    ...given({ icon: icon.value, color: color.value }),
  }));
  while (pieces.length && !pieces.at(-1).text.trim() && !pieces.at(-1).icon) pieces.pop();
  if (!pieces.length) return null;
  if (pieces.every((piece) => piece.color === pieces[0].color) && !pieces.slice(1).some((piece) => piece.icon)) {
    return { ...pieces[0], text: pieces.map((piece) => piece.text).join("\n") };
  }
  return { text: pieces.map((piece, index) => ({ ...piece, text: piece.text + (index < pieces.length - 1 ? "\n" : "") })) };
}

function readTable() {
  const rows = readCells().filter((row) => row.some((cell) => cell.trim()));
  const used = (x) => rows.some((row) => row[x].trim());
  return rows.length ? { table: rows.map((row) => row.filter((_, x) => used(x))) } : null;
}

function readBody(kind) {
  const label = given({ text: field("label").value });
  const time = field("countdown").value;
  return {
    text: readText,
    table: readTable,
    clock: () => ({ clock: field("clock").value, ...label }),
    // An unchanged countdown keeps its format and its time zone.
    countdown: () => time && { countdown: kept.countdown && time === field("countdown").dataset.was ? kept.countdown : time, ...label },
    picture: () => picture && { picture },
    qr: () => field("qr").value && { qr: field("qr").value },
    other: () => kept,
  }[kind]();
}

// Null while nothing has been filled in.
export function readContent() {
  const body = readBody(field("kind").value);
  const without = (keys, names) => Object.fromEntries(Object.entries(keys).filter(([key]) => !names.includes(key)));
  const shown = LOOKS.filter((key) => !field(key).parentElement.hidden);
  const look = given(Object.fromEntries(shown.map((key) => [key, field(key).value])));
  return body ? { ...without(kept, [...BODIES, "text", ...shown]), ...without(body, shown), ...look } : null;
}

// Null if a line has several pieces, which the form could not give back.
function linesOf({ text = "", color, icon }) {
  const pieces = [text].flat().map((piece) => (isPlain(piece) ? { text: piece } : piece));
  const endsLine = (piece, index) => index === pieces.length - 1 || String(piece.text).endsWith("\n");
  if (!pieces.every(endsLine) || pieces.some((piece) => piece.font) || (icon && pieces[0].icon)) return null;
  const found = pieces.flatMap((piece) =>
    String(piece.text ?? "").replace(/\n$/, "").split("\n")
      .map((words, index) => ({ text: words, color: piece.color ?? color, icon: index ? "" : piece.icon })),
  );
  found[0].icon ||= icon;
  return found;
}

function kindOf(keys) {
  const body = BODIES.find((key) => key in keys) ?? "text";
  const fits = {
    text: () => linesOf(keys),
    clock: () => isPlain(keys.text),
    countdown: () => isPlain(keys.text),
    table: () => Array.isArray(keys.table) && keys.table.flat().every(isPlain),
    picture: () => isPlain(keys.picture),
    qr: () => true,
  };
  return fits[body]?.() ? body : "other";
}

export function showContent(keys) {
  const kind = (field("kind").value = kindOf(keys));
  kept = { ...keys };
  if (kind === "text") for (const key of ["color", "icon"]) delete kept[key];
  for (const key of LOOKS) choose(field(key), kept[key]);
  lines.replaceChildren();
  (kind === "text" ? linesOf(keys) : [{}]).forEach(addLine);
  showCells(kind === "table" ? keys.table : [["", ""], ["", ""]]);
  choose(field("clock"), typeof keys.clock === "string" && keys.clock.includes("%") ? keys.clock : "%H:%M");
  field("countdown").value = keys.countdown?.time?.slice(0, 19) ?? "";
  field("countdown").dataset.was = field("countdown").value;
  field("label").value = kind === "clock" || kind === "countdown" ? (keys.text ?? "") : "";
  field("qr").value = keys.qr ?? "";
  field("picture").value = "";
  picture = keys.picture;
}

// A phone's photograph is far over the limit for a command, and a sign has few pixels.
async function shrunk(file) {
  const image = await createImageBitmap(file);
  const scale = Math.min(1, LARGEST_PICTURE / Math.sqrt(image.width * image.height));
  const canvas = document.createElement("canvas");
  Object.assign(canvas, { width: Math.ceil(image.width * scale), height: Math.ceil(image.height * scale) });
  canvas.getContext("2d").drawImage(image, 0, 0, canvas.width, canvas.height);
  return canvas.toDataURL().split(",")[1];
}

field("picture").onchange = async ({ target: { files: [file] } }) => {
  // The bridge says what is wrong with a file that is no picture.
  picture = file && (await shrunk(file).catch(() => btoa("no picture")));
  changed();
};
field("addLine").onclick = () => addLine({ color: lines.lastElementChild.children[2].value }).focus();
field("addRow").onclick = () => showCells([...readCells(), []]);
field("addColumn").onclick = () => showCells(readCells().map((row) => [...row, ""]));
