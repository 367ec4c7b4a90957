// Asks before what cannot be taken lightly, tells what became of a command, and offers to undo it.

import { send } from "./api.js";
import { capitalised, find, write } from "./dom.js";

const question = find("#question");
const news = find("#news");
const undoable = [];

// Gives false, or the seconds if there were any to fill in, or true.
export function ask(text, verb, seconds) {
  const { elements } = find("form", question);
  write(find("p", question), text);
  write(elements.yes, verb);
  Object.assign(elements.seconds, { value: seconds ?? "", disabled: !seconds });
  elements.seconds.parentElement.hidden = !seconds;
  elements.no.onclick = () => question.close();
  question.returnValue = "";
  question.showModal();
  // The second tap of a double tap must not land on the answer.
  elements.yes.disabled = true;
  setTimeout(() => (elements.yes.disabled = false), 400);
  return new Promise((resolve) => {
    question.onclose = () => resolve(question.returnValue === "yes" && (!seconds || elements.seconds.valueAsNumber));
  });
}

function wordsFor({ status, error, reason }) {
  if (error) return `Not done: ${error.message}`;
  return status === "deferred" ? `Saved, but not showing now: ${reason}` : "Done";
}

function showUndo() {
  write(find("[name=undo]", news), undoable.length && `Undo: ${undoable.at(-1).what}`);
}

export function suggest(text, action) {
  const button = find("[name=offer]", news);
  write(button, text);
  button.onclick = action;
}

// Sends commands in order, and stops at one that fails. Gives the last results, or null if one failed.
// `undo` is {what, action}: its words, and a function that takes it back.
export async function act(name, commands, undo) {
  let results = {};
  let failed = false;
  for (const command of [commands].flat()) {
    results = await send(name, command);
    if ((failed = Object.values(results).some((result) => result.error))) break;
  }
  const several = Object.keys(results).length > 1;
  const lines = Object.entries(results).flatMap(([sign, result]) => [
    (several ? `${sign}: ` : "") + wordsFor(result),
    ...(result.warnings ?? []).map(capitalised),
  ]);
  write(find("output", news), lines.join("\n"));
  if (undo && !failed) undoable.push(undo);
  news.classList.toggle("failed", failed);
  news.hidden = false;
  suggest("");
  showUndo();
  return failed ? null : results;
}

find("[name=undo]", news).onclick = async () => {
  const undo = undoable.pop();
  if (!(await undo.action())) undoable.push(undo);
  showUndo();
};
find("[name=close]", news).onclick = () => (news.hidden = true);
// Whatever it covers can be scrolled clear of it.
new ResizeObserver(() => document.documentElement.style.setProperty("--news-height", `${news.offsetHeight}px`)).observe(news);
