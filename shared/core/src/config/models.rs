//! Which models answer, how they are called, and what they cost.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use crate::ports::Usage;

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Models {
    pub router: String,
    pub specialist: String,
    /// Tried when an agent's own model is unavailable. Empty for none.
    pub fallback: String,
    /// Whether the offline model answers when no other can.
    pub offline_fallback: bool,
    pub embedding: String,
    /// For models that think before they answer.
    pub effort: Effort,
    pub max_output_tokens: u32,
    /// For one call to a model.
    pub timeout_seconds: u32,
    pub prompt_caching: bool,
    pub openai: OpenAi,
    /// By model id. A model without a price costs 0.
    pub prices: BTreeMap<String, Price>,
}

impl Default for Models {
    fn default() -> Self {
        Self {
            router: "global.amazon.nova-2-lite-v1:0".into(),
            specialist: "global.anthropic.claude-sonnet-5-5".into(),
            fallback: "global.anthropic.claude-haiku-5-5".into(),
            offline_fallback: true,
            embedding: "cohere.embed-multilingual-v3".into(),
            effort: Effort::Low,
            max_output_tokens: 4096,
            timeout_seconds: 30,
            prompt_caching: true,
            openai: OpenAi::default(),
            prices: BTreeMap::new(),
        }
    }
}

impl Models {
    /// In millionths of a US dollar.
    pub fn cost(&self, model: &str, usage: &Usage) -> u64 {
        let Some(price) = self.prices.get(model) else { return 0 };
        let cached = usage.cache_read_tokens.saturating_add(usage.cache_write_tokens);
        let cost = usage.input_tokens.saturating_sub(cached) as f64 * price.input
            + usage.cache_read_tokens as f64 * price.cache_read.unwrap_or(price.input)
            + usage.cache_write_tokens as f64 * price.cache_write.unwrap_or(price.input)
            + usage.output_tokens as f64 * price.output;
        cost.round() as u64
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Effort {
    Low,
    Medium,
    High,
}

impl Effort {
    /// The word that every provider has for it.
    pub fn as_str(self) -> &'static str {
        match self {
            Self::Low => "low",
            Self::Medium => "medium",
            Self::High => "high",
        }
    }
}

/// US dollars for a million tokens.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Price {
    pub input: f64,
    pub output: f64,
    pub cache_read: Option<f64>,
    pub cache_write: Option<f64>,
}

/// An OpenAI-compatible endpoint.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct OpenAi {
    /// `OPENAI_BASE_URL` overrides it.
    pub base_url: Option<String>,
    /// For every agent that names no model of its own. `OPENAI_MODEL` overrides it.
    pub model: String,
    /// The secret that holds a deployed desk's key. The local program reads `OPENAI_API_KEY`.
    pub key_secret: Option<String>,
}

impl Default for OpenAi {
    fn default() -> Self {
        Self { base_url: None, model: "default".into(), key_secret: None }
    }
}

/// A Bedrock guardrail, applied to messages, replies and web results.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Guardrail {
    pub id: String,
    /// A number, or `DRAFT`.
    pub version: String,
}
