//! Bedrock Guardrails, through ApplyGuardrail. Converse's own `guardrailConfig` skips tool
//! results, and would not cover the other providers.

use std::time::Duration;

use async_trait::async_trait;
use aws_sdk_bedrockruntime::Client;
use aws_sdk_bedrockruntime::operation::apply_guardrail::ApplyGuardrailOutput;
use aws_sdk_bedrockruntime::types::{
    GuardrailAction, GuardrailAssessment, GuardrailContentBlock, GuardrailContentSource,
    GuardrailTextBlock,
};
use aws_types::SdkConfig;
use frontdesk_core::config::Guardrail;
use frontdesk_core::ports::{Guard, Origin, Unavailable, Verdict};

use super::failure::Failure;
use super::retrying_client;

pub struct BedrockGuard {
    client: Client,
    guardrail: Guardrail,
}

impl BedrockGuard {
    pub fn new(sdk: &SdkConfig, guardrail: &Guardrail) -> Self {
        let client = retrying_client(sdk, 3, Duration::from_secs(8));
        Self { client, guardrail: guardrail.clone() }
    }
}

#[async_trait]
impl Guard for BedrockGuard {
    async fn check(&self, text: &str, origin: Origin) -> Result<Verdict, Unavailable> {
        if text.trim().is_empty() {
            return Ok(Verdict::Allowed);
        }
        let source = match origin {
            // The prompt-attack filter looks only at input, and a web page is where attacks hide.
            Origin::User | Origin::Web => GuardrailContentSource::Input,
            Origin::Model => GuardrailContentSource::Output,
        };
        let block = GuardrailTextBlock::builder().text(text).build();
        let block = block.map_err(|error| Unavailable(error.to_string()))?;
        let Guardrail { id, version } = &self.guardrail;
        let call = self
            .client
            .apply_guardrail()
            .guardrail_identifier(id)
            .guardrail_version(version)
            .source(source)
            .content(GuardrailContentBlock::Text(block));
        Box::pin(call.send()).await.map(|output| verdict(&output)).map_err(|error| {
            Failure::of_call(&error).reported("guardrail", &format!("guardrail {id}:{version}"))
        })
    }
}

/// Masking and blocking are both an intervention. Only the findings tell the masked text from the
/// guardrail's refusal, so whatever is not clearly the first counts as blocked.
fn verdict(output: &ApplyGuardrailOutput) -> Verdict {
    if output.action == GuardrailAction::None {
        return Verdict::Allowed;
    }
    let actions: Vec<&str> = output.assessments.iter().flat_map(actions).collect();
    let text: String = output.outputs.iter().filter_map(|part| part.text()).collect();
    if actions.contains(&"ANONYMIZED") && !actions.contains(&"BLOCKED") && !text.trim().is_empty() {
        Verdict::Masked(text)
    } else {
        Verdict::Blocked
    }
}

/// What each policy did about each of its findings.
fn actions(assessment: &GuardrailAssessment) -> Vec<&str> {
    let mut actions = Vec::new();
    if let Some(policy) = assessment.topic_policy() {
        actions.extend(policy.topics().iter().map(|found| found.action().as_str()));
    }
    if let Some(policy) = assessment.content_policy() {
        actions.extend(policy.filters().iter().map(|found| found.action().as_str()));
    }
    if let Some(policy) = assessment.word_policy() {
        actions.extend(policy.custom_words().iter().map(|found| found.action().as_str()));
        actions.extend(policy.managed_word_lists().iter().map(|found| found.action().as_str()));
    }
    if let Some(policy) = assessment.sensitive_information_policy() {
        actions.extend(policy.pii_entities().iter().map(|found| found.action().as_str()));
        actions.extend(policy.regexes().iter().map(|found| found.action().as_str()));
    }
    if let Some(policy) = assessment.contextual_grounding_policy() {
        actions.extend(policy.filters().iter().map(|found| found.action().as_str()));
    }
    actions
}
