// The answers that staff have written, which the assistant gives and cites like any document.

import { t } from "../strings/index.js";
import { askFirst, button, emptyState } from "../ui/controls.js";
import { h } from "../ui/dom.js";
import { icon } from "../ui/icons.js";
import { markdown } from "../ui/markdown.js";
import { pagedList } from "../ui/paged-list.js";
import { timestamp } from "../ui/times.js";
import { repeat } from "../ui/waiting.js";
import { writeArticle } from "./article-form.js";

/** @import { Article } from "../wire.js" */
/** @import { Tab } from "./screen.js" */

/** @type {Tab} */
export function articlesTab({ session: { api }, signal }) {
  const list = pagedList({
    load: (cursor) => api.get("articles", { cursor }, signal),
    row,
    empty: emptyState("book", t.noArticles),
  });
  void repeat(30_000, signal, list.refresh);

  /** @param {Article} article */
  function row(article) {
    const { article_id, title, body, question, author_name, updated_at } = article;
    const edit = button(t.edit, () => writeArticle(api, article, list.refresh));
    edit.dataset.focus = article_id;
    return h(
      "li",
      { class: "card stacked" },
      h("div", { class: "byline" }, h("strong", {}, author_name), timestamp(updated_at)),
      h("h2", {}, title),
      question && question !== title && h("p", { class: "muted" }, question),
      markdown(body),
      h(
        "div",
        { class: "actions" },
        edit,
        button(t.withdraw, () => withdraw(article), "danger"),
      ),
    );
  }

  /** @param {Article} article */
  function withdraw({ article_id, title }) {
    const words = {
      question: t.withdrawQuestion,
      warning: t.withdrawWarning(title),
      yes: t.withdraw,
    };
    askFirst({ ...words, no: t.cancel }, () =>
      api.send("DELETE", `articles/${article_id}`).finally(list.refresh),
    );
  }

  const create = button([icon("plus"), t.newArticle], () => writeArticle(api, {}, list.refresh));
  const toolbar = h("div", { class: "actions" }, create, h("p", { class: "hint" }, t.articlesHint));
  return h("div", { class: "sheet" }, h("div", { class: "column" }, toolbar, list.element));
}
