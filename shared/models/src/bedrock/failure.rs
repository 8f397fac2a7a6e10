//! Sorts the SDK's errors by what can be done about them.
//!
//! The service's messages can quote the request, and a signature error quotes its headers. So a
//! message is passed on only where it is known to name no more than a model, a role or an action.

use std::error::Error;
use std::fmt::Debug;

use aws_sdk_bedrockruntime::config::http::HttpResponse;
use aws_sdk_bedrockruntime::error::{DisplayErrorContext, ProvideErrorMetadata, SdkError};
use frontdesk_core::ports::{ModelError, Unavailable};

use crate::chain::count_misconfiguration;

/// Phrases of a ValidationException that the configuration is to blame for, each with advice.
const SETUP_FAULTS: [(&str, &str); 10] = [
    ("model identifier is invalid", "there is no such model id in this region"),
    ("'modelid' failed", "the model id is malformed"),
    (
        "on-demand throughput",
        "it needs an inference profile: prefix its id with us., eu. or global.",
    ),
    ("support tool use", "it does not support tools"),
    ("support system messages", "it does not support a system prompt"),
    ("support the model", "it does not support this kind of call"),
    ("maximum tokens you requested", "models.max_output_tokens is above its limit"),
    ("operation not allowed", "this account may not use it"),
    ("not allowed for this account", "this account may not use it"),
    ("guardrail", "the guardrail's id or version is wrong"),
];

#[derive(Debug)]
pub(super) enum Failure {
    /// Another try may work.
    Transient(String),
    /// The operator has to change something.
    Setup(String),
    /// Signed reasoning did not match the rest of the request.
    StaleReasoning,
    /// This request will never work.
    Refused(String),
}

impl Failure {
    pub(super) fn of_call<E>(error: &SdkError<E, HttpResponse>) -> Self
    where
        E: ProvideErrorMetadata + Error + 'static,
    {
        Self::of(error, error.raw_response().map(|response| response.status().as_u16()))
    }

    /// `status` is `None` in the middle of a stream.
    pub(super) fn of<E, R: Debug>(error: &SdkError<E, R>, status: Option<u16>) -> Self
    where
        E: ProvideErrorMetadata + Error + 'static,
    {
        match error {
            SdkError::ServiceError(service) => Self::of_service(service.err(), status),
            SdkError::ConstructionFailure(_) => Self::Refused("it could not be encoded".into()),
            SdkError::TimeoutError(_) => Self::Transient("the call timed out".into()),
            SdkError::DispatchFailure(cause) if cause.is_io() || cause.is_timeout() => {
                Self::Transient("the connection failed".into())
            }
            SdkError::DispatchFailure(_) => {
                // The SDK has no public type for a request that it could not address or sign.
                let causes = DisplayErrorContext(error).to_string().to_lowercase();
                if ["credential", "auth scheme"].iter().any(|word| causes.contains(word)) {
                    return Self::Setup("no AWS credentials could be loaded".into());
                }
                if causes.contains("missing region") {
                    return Self::Setup("no region is set: set AWS_REGION".into());
                }
                Self::Transient("the request could not be sent".into())
            }
            _ => Self::Transient("the response broke off or could not be read".into()),
        }
    }

    fn of_service(error: &impl ProvideErrorMetadata, status: Option<u16>) -> Self {
        let message = error.message().unwrap_or_default();
        let code = match (error.code(), status) {
            (Some(code), _) => code.to_owned(),
            (None, Some(status)) => format!("HTTP {status}"),
            (None, None) => "the stream ended with an error".to_owned(),
        };
        match (code.as_str(), status) {
            ("AccessDeniedException" | "ResourceNotFoundException", _) => {
                Self::Setup(format!("{code}: {message}"))
            }
            ("ValidationException", _) => Self::of_validation(&message.to_lowercase()),
            ("ThrottlingException" | "ModelStreamErrorException", _) => Self::Transient(code),
            (_, Some(401 | 403)) => Self::Setup(format!("{code}: the credentials were refused")),
            (_, Some(404 | 405 | 501)) => {
                Self::Setup(format!("{code}: the endpoint does not offer this call"))
            }
            (_, None | Some(200..300 | 429 | 500..)) => Self::Transient(code),
            _ => Self::Refused(code),
        }
    }

    fn of_validation(message: &str) -> Self {
        if let Some((_, advice)) = SETUP_FAULTS.iter().find(|(phrase, _)| message.contains(phrase))
        {
            return Self::Setup(format!("ValidationException: {advice}"));
        }
        if message.contains("streaming") {
            return Self::Setup("ValidationException: it does not support streaming".into());
        }
        if ["signature", "thinking", "reasoning"].iter().any(|word| message.contains(word)) {
            return Self::StaleReasoning;
        }
        Self::Refused(match field_named_in(message) {
            Some(field) => format!("ValidationException at {field}"),
            None if message.contains("too long") => "ValidationException: too long".into(),
            None => "ValidationException".into(),
        })
    }

    pub(super) fn for_model(self, model: &str) -> ModelError {
        match self {
            Self::Transient(cause) => ModelError::Unavailable(format!("{model}: {cause}")),
            Self::Setup(cause) => ModelError::Misconfigured { model: model.to_owned(), cause },
            Self::StaleReasoning => {
                ModelError::Rejected(format!("{model}: invalid reasoning block"))
            }
            Self::Refused(cause) => ModelError::Rejected(format!("{model}: {cause}")),
        }
    }

    /// For calls outside the chain, whose callers carry on without them: the operator is told here.
    pub(super) fn reported(self, purpose: &str, model: &str) -> Unavailable {
        let error = self.for_model(model);
        if matches!(error, ModelError::Misconfigured { .. }) {
            tracing::error!(purpose, model, "{error}");
            count_misconfiguration(purpose);
        }
        Unavailable(error.to_string())
    }
}

/// A path such as `messages.3.content.0`, which holds nothing but known names and numbers.
fn field_named_in(message: &str) -> Option<String> {
    const NAMES: [&str; 8] =
        ["messages", "content", "member", "system", "toolconfig", "tools", "tooluse", "toolresult"];
    let known = |part: &&str| NAMES.contains(part) || part.parse::<u8>().is_ok();
    message.split(|c: char| !c.is_ascii_alphanumeric() && c != '.').find_map(|word| {
        let path: Vec<&str> = word.split('.').take_while(known).collect();
        (path.len() > 1 && NAMES.contains(&path[0])).then(|| path.join("."))
    })
}
