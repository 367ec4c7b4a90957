// The form that sends a message, and shows the MQTT command that would do the same.

const form = document.querySelector("#composer");
const outcome = document.querySelector("#outcome");
const rehearsal = document.querySelector("#rehearsal");
const field = (name) => form.elements.namedItem(name);
const quoted = (word) => (/^[\w./:-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`);

let bridge;
let infos;

function offer(name, choices) {
  const select = field(name);
  const before = select.value;
  if (JSON.stringify([...select.options].map((option) => option.value)) === JSON.stringify(choices)) return;
  select.replaceChildren(...choices.map((choice) => new Option(choice || "default", choice)));
  if (choices.includes(before)) select.value = before;
}

function command() {
  const kind = field("kind").value;
  const content = { text: field("text").value };
  if (kind === "say") return { say: content.text };
  for (const key of ["zone", "color", "effect"]) {
    if (field(key).value) content[key] = field(key).value;
  }
  if (kind === "page") return { page: { name: field("page").value, ...content } };
  if (kind === "alert") return { alert: { ...content, priority: field("priority").value } };
  return content;
}

function refresh() {
  offer("target", [...bridge.signs, ...Object.keys(bridge.groups)]);
  const target = field("target").value;
  const group = Object.hasOwn(bridge.groups, target) ? bridge.groups[target] : null;
  const known = (group?.signs ?? [target]).map((name) => infos.get(name)).filter(Boolean);
  const shared = (list) => (known.length ? list(known[0]).filter((x) => known.every((info) => list(info).includes(x))) : []);
  offer("zone", ["", ...shared((info) => Object.keys(info.zones))]);
  offer("color", ["", ...shared((info) => info.colors)]);
  offer("effect", ["", ...shared((info) => info.effects.slice(1))]);
  for (const part of form.querySelectorAll("[data-for]")) {
    part.hidden = !part.dataset.for.split(" ").includes(field("kind").value);
  }
  const { host, port, username, base_topic } = bridge.mqtt;
  const login = username ? ["-u", username, "-P", "PASSWORD"] : [];
  const topic = `${group?.topic ?? `${base_topic}/${target}`}/set`;
  const words = ["mosquitto_pub", "-h", host, "-p", `${port}`, ...login, "-t", topic, "-m", JSON.stringify(command())];
  const line = words.map(quoted).join(" ");
  const equivalent = document.querySelector("#equivalent");
  // Rewriting it would undo the selection of someone who is copying it.
  if (equivalent.textContent !== line) equivalent.textContent = line;
}

export function showResults(results) {
  const lines = Object.entries(results).flatMap(([name, result]) => [
    `${name}: ${[result.status, result.error?.message ?? result.reason].filter(Boolean).join(", ")}`,
    ...(result.warnings ?? []),
  ]);
  outcome.textContent = lines.join("\n");
  outcome.classList.toggle("failed", Object.values(results).some((result) => result.error));
  const picture = Object.values(results).find((result) => result.preview)?.preview;
  rehearsal.hidden = !picture;
  if (picture) rehearsal.src = `data:image/png;base64,${picture}`;
}

export function updateComposer(overview, infoByName) {
  [bridge, infos] = [overview, infoByName];
  refresh();
}

export function startComposer(send) {
  form.addEventListener("input", refresh);
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    send(field("target").value, command());
  });
  field("preview").addEventListener("click", () => send(field("target").value, { ...command(), dry_run: true }));
}
