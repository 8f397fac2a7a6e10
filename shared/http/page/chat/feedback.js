// Thumbs up or down on a reply, and a comment on a bad one.

import { LocalStore } from "../session/storage.js";
import { t } from "../strings/index.js";
import { errorLine, field, iconButton } from "../ui/controls.js";
import { announce, fill, h } from "../ui/dom.js";

/** @import { Session } from "../session/session.js" */
/** @import { Thread } from "./thread.js" */

/**
 * @param {Session} session
 * @param {Thread} thread
 * @param {string} turnId
 */
export function feedback(session, thread, turnId) {
  const ratings = new LocalStore("localStorage", "user", session.me.user_id, "ratings");
  const error = errorLine();
  const below = h("div");
  const thumbs = {
    up: iconButton("up", t.helpful, () => toggle("up")),
    down: iconButton("down", t.unhelpful, () => toggle("down")),
  };

  function showRating() {
    for (const [rating, thumb] of Object.entries(thumbs)) {
      thumb.ariaPressed = String(ratings.get(turnId) === rating);
    }
  }

  /** @param {"up" | "down"} pressed */
  function toggle(pressed) {
    return error.attempt(async () => {
      const rating = ratings.get(turnId) === pressed ? null : pressed;
      await thread.rate(turnId, { rating });
      ratings.set(turnId, rating ?? undefined);
      showRating();
      fill(below, rating === "down" && commentForm());
      below.scrollIntoView({ block: "nearest" });
    });
  }

  function commentForm() {
    const comment = h("input", { maxlength: 500, required: true });
    /** @param {Event} event */
    const onsubmit = (event) => {
      event.preventDefault();
      return error.attempt(async () => {
        await thread.rate(turnId, { rating: "down", comment: comment.value });
        fill(below, h("p", { class: "hint" }, t.thanks));
        announce(t.thanks);
        thumbs.down.focus();
      });
    };
    return h(
      "form",
      { class: "feedback-form", onsubmit },
      field(t.whatWasWrong, comment),
      h("button", { class: "button" }, t.send),
      h("p", { class: "hint" }, t.feedbackHint),
    );
  }

  showRating();
  return h("div", { class: "feedback" }, thumbs.up, thumbs.down, below, error.element);
}
