// An empty chat: what the desk can do, as first questions.

import { lookUp, t } from "../strings/index.js";
import { button } from "../ui/controls.js";
import { h } from "../ui/dom.js";
import { icon } from "../ui/icons.js";
import { agentIcon, agentName } from "./message.js";

/** @import { Me } from "../wire.js" */

/**
 * One suggestion for each agent that is switched on: its first configured example, or else ours.
 * @param {Me} me
 * @param {(text: string) => void} send
 */
export function welcome(me, send) {
  const suggestions = me.agents.flatMap(({ name, example }) => {
    const question = example ?? lookUp(t.suggestions, name);
    if (!question) return [];
    const words = h("span", {}, h("strong", {}, agentName(name)), h("span", {}, question));
    const attributes = { type: "button", class: "suggestion", onclick: () => send(question) };
    return [h("button", attributes, h("span", { class: "avatar" }, agentIcon(name)), words)];
  });
  return h(
    "li",
    { class: "welcome" },
    h("h2", {}, t.welcome),
    h("p", { class: "muted" }, t.welcomeHint),
    h("div", { class: "suggestions" }, suggestions),
    button([icon("person"), t.askPerson], () => send(t.askPerson), "quiet"),
  );
}
