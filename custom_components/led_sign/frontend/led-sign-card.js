// The dashboard card: a sign's live preview, a message box, and its pages and alerts.
// All that comes from a sign goes into the page by textContent, so that it stays text.

const WORDS = {
  en: {
    message: "Message", show: "Show", alert: "Alert", say: "Say", pages: "Pages", dismiss: "Dismiss",
    inTurn: "All in turn", pin: "Keep in view", away: "Unavailable", off: "Off", waiting: "Waiting",
    kept: "Kept, but not on the sign yet", noPreview: "The preview is switched off",
    noSign: "Choose an entity of an LED sign.",
  },
  zh: {
    message: "消息", show: "显示", alert: "警报", say: "播报", pages: "页面", dismiss: "解除",
    inTurn: "全部轮播", pin: "固定显示", away: "不可用", off: "已关闭", waiting: "等待中",
    kept: "已保存，但尚未显示", noPreview: "预览已关闭", noSign: "请选择 LED 显示屏的实体。",
  },
};
const RETRY_MILLISECONDS = 5000;

const LAYOUT = `
<style>
  [hidden] { display: none !important; }
  ha-card { display: grid; grid-template-columns: minmax(0, 1fr); gap: 12px; padding: 16px; }
  header, form, .row { display: flex; flex-wrap: wrap; align-items: center; gap: 8px; }
  h2 { flex: 1; margin: 0; font-size: 1.2em; font-weight: 500; overflow-wrap: anywhere; }
  p { margin: 0; overflow-wrap: anywhere; }
  img { width: 100%; max-height: 50vh; object-fit: contain; border-radius: 6px; background: #000; }
  img.away { opacity: 0.35; }
  #status, #outcome { color: var(--secondary-text-color); }
  #outcome.error { color: var(--error-color); }
  #alert { padding: 4px 4px 4px 12px; border-left: 4px solid var(--warning-color); border-radius: 4px;
           background: var(--secondary-background-color); }
  #alert p { flex: 1; min-width: 0; }
  input, button { box-sizing: border-box; min-height: 40px; padding: 0 14px; font: inherit;
                  border: 1px solid var(--divider-color); color: var(--primary-text-color); background: none; }
  input { flex: 1 1 100%; min-width: 0; border-radius: 8px; border-color: var(--secondary-text-color); }
  button { max-width: 100%; border-radius: 20px; cursor: pointer; overflow-wrap: anywhere; }
  form button { flex: 1; }
  button.showing { border-color: var(--primary-color); box-shadow: inset 0 0 0 1px var(--primary-color); }
  button[type=submit], button[aria-pressed=true] {
    background: var(--primary-color); border-color: var(--primary-color); color: var(--text-primary-color); }
</style>
<ha-card>
  <header><h2></h2><span id="status"></span></header>
  <img hidden>
  <div class="row" id="alert" hidden><p></p><button data-word="dismiss"></button></div>
  <form>
    <input required autocomplete="off">
    <button type="submit" data-word="show"></button>
    <button type="button" data-word="alert"></button>
    <button type="button" data-word="say" hidden></button>
  </form>
  <p id="outcome" role="status" hidden></p>
  <div class="row" id="pages" role="group" hidden></div>
</ha-card>`;

class LedSignCard extends HTMLElement {
  #hass;
  #entity;
  #sign = {};
  #subscription;
  #retry;

  static getStubConfig(hass) {
    const ours = Object.values(hass.entities).filter((entity) => entity.platform === "led_sign");
    return { entity: ours.find((entity) => entity.entity_id.startsWith("light."))?.entity_id ?? "" };
  }

  static getConfigForm() {
    const entity = { filter: { integration: "led_sign", domain: "light" } };
    return { schema: [{ name: "entity", required: true, selector: { entity } }] };
  }

  constructor() {
    super();
    this.attachShadow({ mode: "open" }).innerHTML = LAYOUT;
    this.#find("form").onsubmit = (event) => {
      event.preventDefault();
      this.#send("show");
    };
    this.#find("[data-word=alert]").onclick = () => this.#send("alert", { wake: true });
    this.#find("[data-word=say]").onclick = () => this.#send("say");
  }

  setConfig(config) {
    if (!config.entity) throw new Error(this.#words.noSign);
    this.#entity = config.entity;
    this.#unsubscribe();
    this.#subscribe();
  }

  set hass(hass) {
    const newLanguage = hass.language !== this.#hass?.language;
    this.#hass = hass;
    if (newLanguage) this.#draw();
    this.#subscribe();
  }

  connectedCallback() {
    this.#subscribe();
  }

  disconnectedCallback() {
    this.#unsubscribe();
  }

  getCardSize() {
    return 6;
  }

  getGridOptions() {
    return { columns: 12, min_columns: 6 };
  }

  get #words() {
    return WORDS[this.#hass?.language.split("-")[0]] ?? WORDS.en;
  }

  #find(selector) {
    return this.shadowRoot.querySelector(selector);
  }

  #subscribe() {
    if (this.#subscription || !this.#hass || !this.#entity || !this.isConnected) return;
    const connection = this.#hass.connection;
    const request = { type: "led_sign/subscribe", entity_id: this.#entity };
    const receive = (news) => {
      if (!this.#sign.device_id) this.#tell("");
      Object.assign(this.#sign, news);
      this.#draw();
    };
    // After a restart the frontend would subscribe again only once, perhaps before the integration is there.
    const again = () => {
      this.#subscription.stop = null;
      this.#unsubscribe();
      this.#subscribe();
    };
    const stop = connection.subscribeMessage(receive, request, { resubscribe: false }).catch((error) => {
      if (this.#subscription?.again !== again) return;
      this.#tell(error.message, true);
      this.#retry = setTimeout(again, RETRY_MILLISECONDS);
    });
    connection.addEventListener("ready", again);
    this.#sign = {};
    this.#subscription = { connection, stop, again };
  }

  #unsubscribe() {
    clearTimeout(this.#retry);
    const { connection, stop, again } = this.#subscription ?? {};
    this.#subscription = null;
    connection?.removeEventListener("ready", again);
    stop?.then((unsubscribe) => unsubscribe?.()).catch(() => {});
  }

  async #send(action, fields) {
    const input = this.#find("input");
    if (input.reportValidity() && (await this.#act(action, { text: input.value, ...fields }))) input.value = "";
  }

  async #act(action, fields) {
    try {
      const target = { device_id: this.#sign.device_id };
      const { response } = await this.#hass.callService("led_sign", action, fields, target, false, true);
      const { reason } = response.signs[0];
      this.#tell([...(reason ? [`${this.#words.kept}: ${reason}`] : []), ...response.warnings].join(". "));
      return true;
    } catch (error) {
      this.#tell(error.message, true);
      return false;
    }
  }

  #tell(text, isError = false) {
    Object.assign(this.#find("#outcome"), { textContent: text, hidden: !text, className: isError ? "error" : "" });
  }

  #draw() {
    const words = this.#words;
    const { name = "", available, preview, info = {}, state = {} } = this.#sign;
    for (const button of this.shadowRoot.querySelectorAll("[data-word]")) {
      button.textContent = words[button.dataset.word];
    }
    Object.assign(this.#find("input"), { placeholder: words.message, ariaLabel: words.message });
    this.#find("h2").textContent = name;
    this.#find("#status").textContent =
      available === false ? words.away : state.power === "OFF" ? words.off : info.preview === false ? words.noPreview : "";
    this.#find("[data-word=say]").hidden = !info.speech;

    const picture = Object.assign(this.#find("img"), { hidden: !preview, alt: state.text ?? "" });
    picture.className = available ? "" : "away";
    if (preview) picture.src = `data:image/png;base64,${preview}`;

    const waiting = state.alerts_waiting ? `${words.waiting}: ${state.alerts_waiting}` : "";
    this.#find("#alert").hidden = !state.alert && !waiting;
    this.#find("#alert p").textContent = [state.alert?.text, waiting].filter(Boolean).join(" · ");
    this.#find("[data-word=dismiss]").onclick = () => this.#act("dismiss", { name: state.alert?.name });
    this.#drawPages(state);
  }

  #drawPages({ pages = [], pinned = [], zones = {} }) {
    const row = Object.assign(this.#find("#pages"), { hidden: !pages.length, ariaLabel: this.#words.pages });
    const names = [undefined, ...pages];
    // The buttons stay, so that a turn of the page does not take the focus from under a finger or a key.
    while (row.children.length > names.length) row.lastChild.remove();
    while (row.children.length < names.length) row.append(document.createElement("button"));
    names.forEach((name, index) => {
      Object.assign(row.children[index], {
        textContent: name ?? this.#words.inTurn,
        title: name ? this.#words.pin : "",
        ariaPressed: String(name ? pinned.includes(name) : !pinned.length),
        className: Object.values(zones).some((zone) => zone.page === name) ? "showing" : "",
        onclick: () => this.#act("pin_page", { name }),
      });
    });
  }
}

// The frontend replaces the registry of elements as it starts, and would lose one that was defined before.
customElements.whenDefined("home-assistant").then(() => {
  if (customElements.get("led-sign-card")) return;
  customElements.define("led-sign-card", LedSignCard);
  (window.customCards ??= []).push({
    type: "led-sign-card",
    name: "LED Sign",
    description: "A live preview of a sign, with a message box, its pages and its alerts.",
    preview: true,
  });
});
