// Small helpers for the document. Text only ever goes in as textContent.

export const find = (selector, within = document) => within.querySelector(selector);

export const fromTemplate = (id) => find(`template#${id}`).content.firstElementChild.cloneNode(true);

export const capitalised = (word) => word.charAt(0).toUpperCase() + word.slice(1).replaceAll("_", " ");

// Hides the element if there is nothing to say. Writing the same again would undo a selection.
export function write(element, text) {
  if (element.textContent !== (text || "")) element.textContent = text || "";
  element.hidden = !text;
}

// Choices are pairs of a value and its label. The choice that was made stays, if it is still among them.
export function offer(select, choices) {
  const key = JSON.stringify(choices);
  if (select.dataset.choices === key) return;
  const before = select.value;
  select.dataset.choices = key;
  select.replaceChildren(...choices.map(([value, label]) => new Option(label, value)));
  if (choices.some(([value]) => value === before)) select.value = before;
}

// Adds the choice if the list lacks it, as for a value that a program sent.
export function choose(select, value = "") {
  const wanted = Array.isArray(value) ? `rgb(${value})` : String(value ?? "");
  if (![...select.options].some((option) => option.value === wanted)) select.add(new Option(wanted, wanted));
  select.value = wanted;
}

// Rows are kept by their keys, so that the keyboard's focus survives an update.
export function showRows(list, template, items, dress) {
  const focused = document.activeElement;
  const old = new Map([...list.children].map((row) => [row.dataset.key, row]));
  const rows = items.map((item) => {
    const row = old.get(item.key) ?? fromTemplate(template);
    row.dataset.key = item.key;
    dress(row, item);
    return row;
  });
  if (rows.length === list.children.length && rows.every((row, index) => row === list.children[index])) return;
  list.replaceChildren(...rows);
  if (list.contains(focused)) focused.focus();
}
