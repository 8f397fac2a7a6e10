// The panel that shows how the last turn was handled: the stack, the steps and the tokens.

import { t } from "../strings/index.js";
import { facts, iconButton } from "../ui/controls.js";
import { h, reconcile } from "../ui/dom.js";

/** @import { Turn } from "../wire.js" */

/** @type {Intl.NumberFormatOptions} */
const DOLLARS = { style: "currency", currency: "USD", maximumFractionDigits: 4 };

/** It starts closed. */
export function inspector() {
  const attributes = { class: "inspector", "aria-label": t.inspector, tabindex: 0, hidden: true };
  const panel = h("aside", attributes);
  const toggle = iconButton("inspect", t.inspector, () => {
    panel.hidden = !panel.hidden;
    toggle.ariaExpanded = String(!panel.hidden);
  });
  toggle.ariaExpanded = "false";

  /** @param {Turn | null} turn */
  function show(turn) {
    const key = JSON.stringify([
      turn?.turn_id,
      turn?.status,
      turn?.stack,
      turn?.steps,
      turn?.usage,
    ]);
    const build = () => (turn ? report(turn) : h("p", { class: "muted" }, t.noTurn));
    reconcile(panel, [{ key, build }]);
  }
  return { panel, toggle, show };
}

/** @param {Turn} turn */
function report({ stack, steps, usage, status, trace_id }) {
  const frames = stack.map((agent) => h("li", {}, h("code", {}, agent)));
  return h(
    "div",
    {},
    h("h2", {}, t.stack),
    h("ol", { class: "stack" }, frames),
    h("h2", {}, t.steps),
    steps.length > 0 ? h("ol", { class: "steps" }, steps.map(step)) : h("p", {}, t.noSteps),
    h("h2", {}, t.usage),
    facts([
      [t.status, h("code", {}, status)],
      [t.modelCalls, usage.model_calls.toLocaleString(t.language)],
      [t.inputTokens, usage.input_tokens.toLocaleString(t.language)],
      [t.outputTokens, usage.output_tokens.toLocaleString(t.language)],
      [t.cost, usage.cost_usd.toLocaleString(t.language, DOLLARS)],
      [t.trace, h("code", {}, trace_id)],
    ]),
  );
}

/** @param {Turn["steps"][number]} step */
function step({ agent, tool, arguments: input, error }) {
  const failure = error && h("span", { class: "error" }, ` ${error}`);
  const summary = h("summary", {}, h("code", {}, `${agent} → ${tool}`), failure);
  return h("li", {}, h("details", {}, summary, h("pre", {}, JSON.stringify(input, null, 2))));
}
