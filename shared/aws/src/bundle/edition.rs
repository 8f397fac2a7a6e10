//! The published configuration, and its format.

use std::sync::Arc;

use frontdesk_core::config::Config;
use frontdesk_models::Provider;
use serde::{Deserialize, Serialize};

/// The format that this build writes, and the newest that it reads.
const FORMAT: u32 = 1;

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Edition {
    format: u32,
    pub provider: Provider,
    pub config: Arc<Config>,
}

impl Edition {
    pub fn new(provider: Provider, config: Config) -> Self {
        Self { format: FORMAT, provider, config: Arc::new(config) }
    }

    pub(crate) fn decode(bytes: &[u8]) -> Result<Self, String> {
        #[derive(Deserialize)]
        struct Head {
            format: u32,
        }

        let Head { format } = serde_json::from_slice(bytes).map_err(|error| error.to_string())?;
        if format > FORMAT {
            return Err(format!(
                "it has format version {format}, and this build reads up to {FORMAT}: deploy the newer Frontdesk"
            ));
        }
        serde_path_to_error::deserialize(&mut serde_json::Deserializer::from_slice(bytes))
            .map_err(|error| error.to_string())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_edition_reads_back_as_it_was_written() {
        let edition = Edition::new(Provider::Bedrock, Config::sample());
        assert_eq!(Edition::decode(&serde_json::to_vec(&edition).unwrap()), Ok(edition));
    }

    #[test]
    fn a_newer_format_is_refused_whatever_else_it_holds() {
        let error = Edition::decode(br#"{"format": 2, "config": "elsewhere"}"#).unwrap_err();
        assert!(error.contains("format version 2"), "{error}");
    }

    #[test]
    fn a_wrong_value_is_named_by_its_path() {
        let json = br#"{"format": 1, "provider": "offline", "config": {"company": {"name": 7}}}"#;
        let error = Edition::decode(json).unwrap_err();
        assert!(error.starts_with("config.company.name"), "{error}");
    }
}
