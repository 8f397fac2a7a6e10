//! The model ids that the loopback Bedrock knows.

/// These can be called only through an inference profile.
const PROFILED: [&str; 7] = [
    "amazon.nova-2-lite-v1:0",
    "anthropic.claude-haiku-4-5-20251001-v1:0",
    "anthropic.claude-haiku-5-5",
    "anthropic.claude-opus-5",
    "anthropic.claude-sonnet-4-6",
    "anthropic.claude-sonnet-5",
    "anthropic.claude-sonnet-5-5",
];
/// One model of a third family, which takes no optional parameter.
const ON_DEMAND: &str = "mistral.mistral-large-2407-v1:0";

pub(super) const UNKNOWN: &str = "The provided model identifier is invalid.";

pub(super) fn check_chat_model(id: &str) -> Result<(), String> {
    let base = ["us.", "eu.", "global."].iter().find_map(|prefix| id.strip_prefix(prefix));
    if id == ON_DEMAND || base.is_some_and(|base| PROFILED.contains(&base)) {
        Ok(())
    } else if PROFILED.contains(&id) {
        Err(format!("Invocation of model ID {id} with on-demand throughput isn't supported."))
    } else {
        Err(UNKNOWN.into())
    }
}
