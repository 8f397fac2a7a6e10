// The form in which an article is written or edited.

import { hasStatus } from "../session/api.js";
import { t } from "../strings/index.js";
import { field, openForm } from "../ui/controls.js";
import { announce, fill, h } from "../ui/dom.js";
import { icon } from "../ui/icons.js";
import { onlyOnce } from "./open-ticket.js";

/** @import { Api } from "../session/api.js" */
/** @import { Article, List } from "../wire.js" */

/**
 * @param {Api} api
 * @param {Partial<Article>} start With an id, that article is edited.
 * @param {() => unknown} [onSaved]
 */
export function writeArticle(api, start, onSaved) {
  const id = start.article_id;
  let version = start.version ?? 0;
  const title = h("input", { required: true, maxlength: 300, value: start.title });
  const question = h("input", { maxlength: 300, value: start.question });
  const body = h("textarea", { required: true, maxlength: 8000, rows: 9 });
  body.value = start.body ?? "";
  const conflict = h("div", { class: "stacked tight", role: "alert" });
  const fields = [
    field(t.title, title),
    field(t.articleQuestion, question),
    field(t.articleBody, body),
    h("div", { class: "notice" }, icon("person"), h("p", {}, t.articleAudience)),
    conflict,
  ];
  let key = crypto.randomUUID();

  async function save() {
    const article = {
      title: title.value,
      body: body.value,
      question: question.value.trim() || undefined,
    };
    if (!id)
      return api.send("POST", "articles", { body: article, headers: { "Idempotency-Key": key } });
    return api.send("PUT", `articles/${id}`, { body: article, headers: onlyOnce(version, key) });
  }

  /** Shows a colleague's edit beside the user's own, which the next save then puts in its place. */
  async function showTheirs() {
    const theirs = await findArticle(api, id);
    version = theirs?.version ?? version;
    const why = theirs ? t.articleChanged(theirs.author_name) : t.articleWithdrawn;
    const text =
      theirs &&
      h("blockquote", { class: "passage plain", tabindex: 0 }, `${theirs.title}\n\n${theirs.body}`);
    fill(conflict, h("p", { class: "error" }, why), text);
  }

  const words = id
    ? { title: t.editArticle, yes: t.save }
    : { title: t.newArticle, yes: t.publish };
  const dialog = openForm(words, fields, async () => {
    try {
      await save();
    } catch (cause) {
      if (!hasStatus(cause, 412)) throw cause;
      return showTheirs().then(() => false);
    }
    announce(t.articleSaved);
    onSaved?.();
  });
  dialog.classList.add("wide");
  dialog.addEventListener("input", () => (key = crypto.randomUUID()));
  if (title.value) body.focus();
}

/**
 * @param {Api} api
 * @param {string | undefined} id
 */
async function findArticle(api, id) {
  for (let cursor = null; ;) {
    /** @type {List<Article>} */
    const page = await api.get("articles", { cursor, limit: 100 });
    const found = page.items.find(({ article_id }) => article_id === id);
    if (found || !page.next) return found;
    cursor = page.next;
  }
}
