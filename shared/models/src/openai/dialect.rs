//! How one model's server wants to be asked. A deployment's name need not tell which model it is,
//! so the first guess is corrected by what the server objects to.

use frontdesk_core::config::Models;

use super::complaint::Complaint;

/// The starts of the names of models that think by default, and take `reasoning_effort`.
const THINKERS: [&str; 8] =
    ["gpt-5", "gpt-oss", "o1", "o3", "o4", "gemini-2.5", "gemini-3", "deepseek-v4"];

#[derive(Clone, Copy)]
pub(super) struct Dialect {
    pub(super) streams: bool,
    /// The name of the output limit. Ollama would ignore `max_completion_tokens`.
    pub(super) limit_name: &'static str,
    pub(super) limit: Option<u32>,
    pub(super) effort: Option<&'static str>,
    /// DeepSeek wants `reasoning_content` even on a message that had none.
    pub(super) always_reasons: bool,
    /// Whether replies start with thoughts that have no opening tag. `None` until one has shown it.
    pub(super) thinks_unopened: Option<bool>,
}

impl Dialect {
    pub(super) fn guess(model: &str, settings: &Models) -> Self {
        let name = model.rsplit('/').next().unwrap_or(model).to_lowercase();
        let thinks = THINKERS.iter().any(|start| name.starts_with(start));
        let may_leave_unopened = name.contains("qwen") || name.contains("qwq");
        Self {
            streams: true,
            limit_name: "max_tokens",
            limit: Some(settings.max_output_tokens),
            effort: thinks.then(|| settings.effort.as_str()),
            always_reasons: false,
            thinks_unopened: (!may_leave_unopened).then_some(false),
        }
    }

    /// Gives way to a complaint, and says whether the request is now worth sending again.
    pub(super) fn adapt(&mut self, complaint: &Complaint) -> bool {
        let says = |words| complaint.objects_to(words);
        if says("reasoning_effort") && says("'none'") && self.effort != Some("none") {
            // GPT-5.6 takes tools only so.
            self.effort = Some("none");
        } else if says("reasoning_effort") && self.effort.is_some() {
            self.effort = None;
        } else if says("reasoning_content") && !self.always_reasons {
            self.always_reasons = true;
        } else if says("use 'max_completion_tokens'") && self.limit_name == "max_tokens" {
            self.limit_name = "max_completion_tokens";
        } else if says("maximum context length") && self.limit.is_some() {
            // vLLM counts the limit against the window. Without one, it allows what is left.
            self.limit = None;
        } else if says("stream") && !says("upstream") && self.streams {
            self.streams = false;
        } else {
            return false;
        }
        true
    }
}
