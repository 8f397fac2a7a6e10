// The files that will go with a message. Each is uploaded as soon as it is pasted, dropped or chosen.

import { explain, fetchJson } from "../session/api.js";
import { t } from "../strings/index.js";
import { iconButton } from "../ui/controls.js";
import { fill, h, reconcile } from "../ui/dom.js";
import { IMAGE_TYPES, fileLabel, picture } from "./list.js";

/** @import { Api } from "../session/api.js" */

/**
 * @typedef {{ id: string, name: string, size: number }} Uploaded
 *
 * @typedef {object} Slot
 * @property {string} key
 * @property {{ name: string, size: number }} file A `File`, unless it comes from a stored draft.
 * @property {string} [id] Set once it is uploaded.
 * @property {Promise<boolean>} [upload] False if it failed.
 */

/** The desk's limits. */
const MAX_BYTES = 10 * 2 ** 20;
const MAX_FILES = 10;

/**
 * The `attachments` of a request.
 * @param {Uploaded[]} files
 */
export function idsOf(files) {
  return files.length > 0 ? files.map(({ id }) => id) : undefined;
}

/**
 * @param {Api} api
 * @param {Uploaded[]} kept From a stored draft.
 * @param {() => void} onChange
 */
export function attachmentTray(api, kept, onChange) {
  let slots = kept.map(slotOf);
  const list = h("ul", { class: "files", "aria-label": t.attachments });
  const warning = h("p", { class: "error plain", role: "alert" });
  const chooser = h("input", { type: "file", multiple: true, hidden: true });
  chooser.addEventListener("change", () => {
    add([...(chooser.files ?? [])]);
    chooser.value = "";
  });
  const attach = iconButton("attach", t.attach, () => chooser.click());

  /** @param {Slot[]} next */
  function set(next) {
    slots = next;
    draw();
    onChange();
  }

  function draw() {
    list.hidden = slots.length === 0;
    reconcile(
      list,
      slots.map((slot) => ({ key: `${slot.key} ${slot.id}`, build: () => chip(slot) })),
    );
  }

  /** @param {Slot} slot */
  function chip(slot) {
    const { file, id, key } = slot;
    const [symbol, ...words] = fileLabel(file, id ? undefined : t.uploading);
    const isImage = file instanceof File && IMAGE_TYPES.includes(file.type);
    const remove = iconButton("close", t.removeFile(file.name), () => {
      set(slots.filter((other) => other !== slot));
      attach.focus();
    });
    remove.dataset.focus = key;
    return h(
      "li",
      { class: "file" },
      isImage ? picture(file, file.type, "") : symbol,
      words,
      remove,
    );
  }

  /** @param {File[]} files */
  function add(files) {
    fill(warning);
    for (const file of files) {
      if (file.size > MAX_BYTES) warn(file, t.fileTooLarge);
      else if (file.size === 0) warn(file, t.fileEmpty);
      else if (slots.length >= MAX_FILES) warn(file, t.tooManyFiles);
      else start(file);
    }
  }

  /**
   * @param {File} file
   * @param {string} why
   */
  function warn({ name }, why) {
    warning.append(`${t.notAttached(name)} ${why}\n`);
  }

  /** @param {File} file */
  function start(file) {
    /** @type {Slot} */
    const slot = { key: crypto.randomUUID(), file };
    slot.upload = upload(api, file).then(
      (id) => ((slot.id = id), set(slots), true),
      (error) => (warn(file, explain(error)), set(slots.filter((it) => it !== slot)), false),
    );
    set([...slots, slot]);
  }

  draw();
  return {
    element: h("div", { class: "tray" }, list, warning, chooser),
    button: attach,
    isEmpty: () => slots.length === 0,
    /** @returns {Uploaded[]} */
    files: () => slots.flatMap(({ id, file: { name, size } }) => (id ? [{ id, name, size }] : [])),
    /** Waits for the uploads under way. If one fails, the message should not go without it. */
    async settle() {
      for (let slot; (slot = slots.find(({ id }) => !id));) if (!(await slot.upload)) return false;
      return true;
    },
    /** @param {Uploaded[]} files */
    restore: (files) => set([...files.map(slotOf), ...slots]),
    /** @param {Uploaded[]} files */
    remove(files) {
      fill(warning);
      set(slots.filter((slot) => !files.some(({ id }) => id === slot.id)));
    },
    /** @param {HTMLElement} zone */
    acceptFilesOn: (zone) => listenForFiles(zone, add),
  };
}

/**
 * @param {Uploaded} uploaded
 * @returns {Slot}
 */
function slotOf({ id, ...file }) {
  return { key: id, id, file };
}

/**
 * @param {Api} api
 * @param {File} file
 * @returns {Promise<string>} Its id.
 */
async function upload(api, file) {
  const { name, size } = file;
  const { attachment_id, upload_url } = await api.send("POST", "attachments", {
    body: { name, size },
  });
  // Without its type, since the bucket's URL is signed for no such header.
  const body = file.slice();
  if (upload_url) await fetchJson(upload_url, { method: "PUT", body });
  else await api.send("PUT", `attachments/${attachment_id}`, { body });
  return attachment_id;
}

/**
 * @param {HTMLElement} zone
 * @param {(files: File[]) => void} take
 */
function listenForFiles(zone, take) {
  zone.addEventListener("paste", (event) => {
    const { files = [], types = [] } = event.clipboardData ?? {};
    // Office programs put a picture of the copied text beside it.
    const isText = types.includes("text/plain") && types.includes("text/html");
    if (files.length === 0 || isText) return;
    event.preventDefault();
    take([...files]);
  });
  for (const name of /** @type {const} */ (["dragover", "dragleave", "drop"])) {
    zone.addEventListener(name, (event) => {
      if (!event.dataTransfer?.types.includes("Files")) return;
      event.preventDefault();
      zone.classList.toggle("dropping", name === "dragover");
      if (name === "drop") take([...event.dataTransfer.files]);
    });
  }
}
