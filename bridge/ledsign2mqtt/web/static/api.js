// Requests to the bridge.

const headers = () => (sessionStorage.token ? { Authorization: `Bearer ${sessionStorage.token}` } : {});
const post = (name, route, command, signal) =>
  fetch(`api/${encodeURIComponent(name)}/${route}`, { method: "POST", headers: headers(), body: JSON.stringify(command), signal });

// Gives a result for each sign, by its name.
export async function send(name, command) {
  try {
    return await (await post(name, "set", command)).json();
  } catch {
    return { [name]: { status: "error", error: { message: "the bridge cannot be reached" } } };
  }
}

export const openSigns = (chosen, signal) =>
  fetch(`api/stream?${new URLSearchParams({ sign: chosen ?? "" })}`, { headers: headers(), signal });

export const openDraft = (name, command, signal) => post(name, "draft", command, signal);

export async function readLines(response, receive) {
  const reader = response.body.pipeThrough(new TextDecoderStream()).getReader();
  let rest = "";
  for (let chunk = await reader.read(); !chunk.done; chunk = await reader.read()) {
    const lines = (rest + chunk.value).split("\n");
    rest = lines.pop();
    for (const line of lines) receive(JSON.parse(line));
  }
}
