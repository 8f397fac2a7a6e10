//! Reads a configuration, and names the file, the key and what is allowed when it is wrong.

use super::Config;

#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("{file}: {key}: {problem}")]
pub struct ConfigError {
    file: String,
    key: String,
    problem: String,
}

impl Config {
    /// `file` is only for the error.
    pub fn parse(text: &str, file: &str) -> Result<Self, ConfigError> {
        let text = text.trim_start_matches('\u{feff}');
        let error = |key: String, cause: &toml::de::Error| {
            let line = cause
                .span()
                .map(|span| 1 + text.bytes().take(span.start).filter(|b| *b == b'\n').count());
            ConfigError {
                file: line.map_or(file.to_owned(), |line| format!("{file}, line {line}")),
                key,
                problem: cause.message().trim().to_owned(),
            }
        };
        let document = toml::Deserializer::parse(text)
            .map_err(|cause| error("not valid TOML".into(), &cause))?;
        serde_path_to_error::deserialize(document)
            .map_err(|cause| error(cause.path().to_string(), cause.inner()))
    }
}
