// The files of a message or a comment: images as thumbnails, and all else to be saved.

import { t } from "../strings/index.js";
import { button, download, errorLine, openDialog } from "../ui/controls.js";
import { fill, h } from "../ui/dom.js";
import { icon } from "../ui/icons.js";

/** @import { Api } from "../session/api.js" */
/** @import { Attachment } from "../wire.js" */

/** A `blob:` URL has the page's origin, so it is given no type that can hold a script, such as SVG. */
export const IMAGE_TYPES = ["image/png", "image/jpeg", "image/gif", "image/webp"];

/**
 * @param {Api} api
 * @param {Attachment[]} attachments
 */
export function attachmentList(api, attachments) {
  const items = attachments.map((attachment) => item(api, attachment));
  return items.length > 0 && h("ul", { class: "files", "aria-label": t.attachments }, items);
}

/**
 * Nothing, if the text is only the desk's stand-in for a message that was all files.
 * @param {{ text: string, attachments: Attachment[] }} message
 */
export function ownWords({ text, attachments }) {
  return text === `[${attachments.map(({ name }) => name).join(", ")}]` && attachments[0]
    ? ""
    : text;
}

/**
 * @param {{ name: string, size: number }} file
 * @param {string} [state] In place of its size.
 */
export function fileLabel({ name, size }, state) {
  const [unit, length] = size < 2 ** 20 ? ["KB", 2 ** 10] : ["MB", 2 ** 20];
  const amount = Math.max(size / length, 0.1).toLocaleString(t.language, {
    maximumSignificantDigits: 2,
  });
  return [icon("file"), h("span", {}, name), h("small", {}, state ?? `${amount} ${unit}`)];
}

/**
 * @param {Blob} bytes
 * @param {string} type One of `IMAGE_TYPES`.
 * @param {string} name
 */
export function picture(bytes, type, name) {
  const src = URL.createObjectURL(bytes.slice(0, bytes.size, type));
  const release = () => URL.revokeObjectURL(src);
  const image = h("img", { src, onload: release, onerror: release });
  image.alt = name;
  return image;
}

/**
 * @param {Api} api
 * @param {Attachment} attachment
 */
function item(api, attachment) {
  const { attachment_id, name, type } = attachment;
  const error = errorLine();
  const isImage = IMAGE_TYPES.includes(type);
  /** @type {Blob | undefined} */
  let bytes;
  const read = async () =>
    (bytes ??= await api.file(`attachments/${encodeURIComponent(attachment_id)}`));

  async function open() {
    const file = await read();
    if (!isImage) return download(name, file);
    const save = h(
      "div",
      { class: "actions" },
      button(t.saveFile, () => download(name, file)),
    );
    openDialog(name, picture(file, type, name), save).classList.add("picture");
  }

  const attributes = { type: "button", class: isImage ? "thumbnail" : "file", title: name };
  const opener = h(
    "button",
    { ...attributes, onclick: () => error.attempt(open) },
    fileLabel(attachment),
  );

  async function showThumbnail() {
    const image = picture(await read(), type, name);
    await image.decode();
    fill(opener, image);
  }

  if (isImage) {
    // An image can be 10 MB, so a long thread fetches only those that come into view.
    const observer = new IntersectionObserver((entries) => {
      if (!entries.some((entry) => entry.isIntersecting)) return;
      observer.disconnect();
      // The name stays in its place, and a click on it tells the cause.
      showThumbnail().catch(() => {});
    });
    observer.observe(opener);
  }
  return h("li", {}, opener, error.element);
}
