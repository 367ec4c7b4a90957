// The list of a sign's notices, pages and main messages, each with why it is showing or not.

import { DAYS } from "./composer.js";
import { act, ask } from "./dialogs.js";
import { capitalised, find, showRows, write } from "./dom.js";
import { obstacle } from "./panel.js";

const SHOWING = "Showing";

function hoursOf({ days, from, until, duration, repeat }) {
  return [
    days.length < DAYS.length && days.map(capitalised).join(", "),
    from !== until && `${from.slice(0, 5)} to ${until.slice(0, 5)}`,
    repeat ? `${repeat} passes` : `${duration} s`,
  ];
}

// Sends the pages whose place differs from that in the list, and the one that comes back.
function arrangement(pages, returning) {
  const numbered = pages.map((page, order) => (page.keys.order !== order || page === returning) && { page: { ...page.keys, order } });
  return numbered.filter(Boolean);
}

function coverOf({ content, state }, zone) {
  const alert = state.alert && content.alerts.find(({ keys }) => keys.name === state.alert.name);
  return alert && [null, zone].includes(alert.keys.zone) ? "Covered by a notice" : "";
}

function alertItem(sign, { summary, keys }) {
  const undo = { what: "dismissing", action: () => act(sign.name, { alert: { ...keys, say: null } }) };
  return {
    key: `alert ${keys.name}`,
    title: "Notice",
    summary,
    status: obstacle(sign) || (sign.state.alert?.name === keys.name ? SHOWING : "Waits its turn"),
    details: [keys.hold && !keys.lifetime ? "Until dismissed" : "For a time"],
    buttons: { dismiss: () => act(sign.name, { dismiss: keys.name }, undo) },
  };
}

function pageStatus(sign, { name, zone }) {
  const { state, content, due } = sign;
  const pinned = content.pages.find(({ keys }) => keys.zone === zone && state.pinned.includes(keys.name));
  if (pinned?.keys.name !== name && !due.includes(name)) return "Not due now";
  if (obstacle(sign) || coverOf(sign, zone)) return obstacle(sign) || coverOf(sign, zone);
  if (state.zones[zone]?.page === name) return SHOWING;
  return pinned && pinned.keys.name !== name ? "Another page is pinned" : "Waits its turn";
}

function pageItem(sign, page, edit) {
  const { name, zone } = page.keys;
  const pages = sign.content.pages.filter(({ keys }) => keys.zone === zone);
  const at = pages.indexOf(page);
  const pinned = sign.state.pinned.includes(name);
  const move = (to) => pages[to] && act(sign.name, arrangement(pages.with(at, pages[to]).with(to, page)));
  const bringBack = () => {
    const others = sign.content.pages.filter(({ keys }) => keys.zone === zone && keys.name !== name);
    return act(sign.name, [...arrangement(others.toSpliced(at, 0, page), page), ...(pinned ? [{ pin: name }] : [])]);
  };
  return {
    key: `page ${name}`,
    title: name,
    zone,
    pinned,
    summary: page.summary,
    status: pageStatus(sign, page.keys),
    details: ["Page", ...hoursOf(page.keys)],
    buttons: {
      edit: () => edit(page.keys),
      pin: () => act(sign.name, { pin: !pinned && name, zone }),
      up: pages.length > 1 && (() => move(at - 1)),
      down: pages.length > 1 && (() => move(at + 1)),
      remove: async () =>
        (await ask(`Delete the page “${name}”?`, "Delete")) &&
        act(sign.name, { page: { name, remove: true } }, { what: `deleting “${name}”`, action: bringBack }),
    },
  };
}

function mainItem(sign, zone, { summary, keys }, edit) {
  const undo = { what: "deleting the main message", action: () => act(sign.name, { ...keys, zone }) };
  return {
    key: `zone ${zone}`,
    title: "Main message",
    zone,
    summary,
    status: obstacle(sign) || coverOf(sign, zone) || (sign.state.zones[zone]?.page ? "Covered by pages" : SHOWING),
    details: ["Shows when no page is due"],
    buttons: {
      edit: () => edit({ ...keys, zone }),
      remove: async () => (await ask("Delete the main message?", "Delete")) && act(sign.name, { text: "", zone }, undo),
    },
  };
}

export function showContents(sign, edit) {
  const { alerts, pages, zones } = sign.content;
  const written = Object.entries(zones).filter(([, own]) => own.summary || own.keys.icon || Array.isArray(own.keys.text));
  const items = [
    ...alerts.map((alert) => alertItem(sign, alert)),
    ...pages.map((page) => pageItem(sign, page, edit)),
    ...written.map(([zone, own]) => mainItem(sign, zone, own, edit)),
  ];
  const severalZones = Object.keys(sign.info.zones).length > 1;
  find("#nothing").hidden = items.length > 0;
  showRows(find("#items"), "item", items, (row, { title, zone, pinned, summary, status, details, buttons }) => {
    row.ariaLabel = title;
    row.classList.toggle("showing", status === SHOWING);
    write(find("strong", row), title);
    write(find(".status", row), status);
    write(find(".summary", row), summary !== title && summary);
    write(find(".details", row), [...details, severalZones && zone && `zone ${zone}`].filter(Boolean).join(" · "));
    find("[name=pin]", row).ariaPressed = Boolean(pinned);
    for (const button of row.querySelectorAll("button")) {
      Object.assign(button, { hidden: !buttons[button.name], onclick: buttons[button.name] || null });
    }
  });
}
