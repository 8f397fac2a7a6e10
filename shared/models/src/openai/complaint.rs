//! What a server says when it refuses a request.
//!
//! Its message can quote the request or the key, so only the error's code and parameter are passed on.

use std::fmt;

use frontdesk_core::ports::ModelError;
use serde_json::Value;

pub(super) struct Complaint {
    /// 200 for an error in the middle of a stream.
    status: u16,
    /// In lower case.
    body: String,
    code: Option<String>,
    parameter: Option<String>,
}

impl Complaint {
    pub(super) fn new(status: u16, body: &str) -> Self {
        let json: Value = body.parse().unwrap_or_default();
        // Gemini sends a list of one, and vLLM and Mistral leave out the `error` around the fields.
        let json = json.get(0).unwrap_or(&json);
        let error = json.get("error").unwrap_or(json);
        let name = |field: &str| {
            let is_plain = |c: char| c.is_ascii_alphanumeric() || "_.[]".contains(c);
            let is_name =
                |name: &&str| (1..=64).contains(&name.len()) && name.chars().all(is_plain);
            error[field].as_str().filter(is_name).map(str::to_owned)
        };
        let code = ["code", "status", "type"].into_iter().find_map(name);
        Self { status, body: body.to_lowercase(), code, parameter: name("param") }
    }

    /// Whether it finds fault with the request, in these words.
    pub(super) fn objects_to(&self, words: &str) -> bool {
        matches!(self.status, 400 | 422 | 500) && self.body.contains(words)
    }

    /// Azure's filter has stopped the prompt.
    pub(super) fn is_block(&self) -> bool {
        self.code.as_deref() == Some("content_filter")
    }

    pub(super) fn for_model(&self, model: &str) -> ModelError {
        let says = |phrases: &[&str]| phrases.iter().any(|phrase| self.body.contains(phrase));
        let cause = match self.status {
            401 | 403 => {
                "the server refused the key: check OPENAI_API_KEY, or if deployed \
                 models.openai.key_secret"
            }
            300..=308 | 404 | 405 => {
                "no such model or path: check OPENAI_MODEL and OPENAI_BASE_URL, or models.openai"
            }
            _ if says(&["--jinja"]) => "start llama-server with --jinja",
            _ if says(&["--enable-auto-tool-choice"]) => {
                "start vLLM with --enable-auto-tool-choice and --tool-call-parser"
            }
            _ if says(&["does not support tools"]) => "it does not support tools",
            _ if says(&["insufficient_quota"]) => "the account has no quota left",
            _ if says(&["context size", "context length"]) => "its context window is too small",
            200 | 408 | 429 | 500.. => return ModelError::Unavailable(format!("{model}: {self}")),
            _ => return ModelError::Rejected(format!("{model}: {self}")),
        };
        ModelError::Misconfigured { model: model.to_owned(), cause: format!("{self}: {cause}") }
    }
}

impl fmt::Display for Complaint {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.status {
            200 => f.write_str("the stream ended with an error")?,
            status => write!(f, "HTTP {status}")?,
        }
        self.code.iter().try_for_each(|code| write!(f, ", code {code}"))?;
        self.parameter.iter().try_for_each(|parameter| write!(f, ", parameter {parameter}"))
    }
}
