// Replies that were voted down, and questions that the documents did not answer.

import { agentName } from "../chat/message.js";
import { t } from "../strings/index.js";
import { button, choice, emptyState, facts } from "../ui/controls.js";
import { h } from "../ui/dom.js";
import { markdown } from "../ui/markdown.js";
import { pagedList } from "../ui/paged-list.js";
import { formatTime } from "../ui/times.js";
import { writeArticle } from "./article-form.js";

/** @import { Review } from "../wire.js" */
/** @import { Tab } from "./screen.js" */

/** @type {Tab} */
export function reviewsTab({ session, route, signal, replaceRoute }) {
  let kind = route[0] === "unanswered" ? route[0] : "downvoted";
  const list = pagedList({
    load: (cursor) => session.api.get("reviews", { kind, cursor }, signal),
    row: (/** @type {Review} */ review) => row(review, () => answer(review)),
    empty: emptyState("check", t.noReviews),
  });
  /** @param {Review} review */
  function answer({ question }) {
    writeArticle(session.api, { title: question, question }, list.refresh);
  }
  const filter = choice(t.feedback, Object.entries(t.reviewKinds), kind, (chosen) => {
    kind = chosen;
    replaceRoute([kind]);
    return list.restart();
  });
  const toolbar = h("div", { class: "actions" }, filter, h("p", { class: "hint" }, t.reviewsHint));
  return h("div", { class: "sheet" }, h("div", { class: "column" }, toolbar, list.element));
}

/**
 * @param {Review} review
 * @param {() => void} answer
 */
function row({ kind, question, reply, agent, comment, date }, answer) {
  const day = formatTime(date, { dateStyle: "medium", timeZone: "UTC" });
  return h(
    "li",
    { class: "card stacked" },
    h("div", { class: "byline" }, h("strong", {}, agentName(agent)), h("time", {}, day)),
    question && h("h2", { class: "plain" }, question),
    h("blockquote", { class: "passage" }, markdown(reply)),
    comment && facts([[t.comment, comment]]),
    kind === "unanswered" && h("div", { class: "actions" }, button(t.answerIt, answer)),
  );
}
