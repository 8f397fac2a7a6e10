//! Takes in a raw mail. Only the local program has this route: a deployed desk gets its mail, and
//! the verdicts on it, from SES.

use axum::Json;
use axum::body::Body;
use axum::extract::State;
use axum::http::StatusCode;
use frontdesk_core::triage::{Filing, IncomingMail};
use frontdesk_core::views::DeskError;
use frontdesk_core::{Desk, Engine};

use super::Answer;
use crate::Problem;
use crate::extract::{Verified, read_body};
use crate::wire::mail::Filed;

/// As much as SES receives.
const MAX_MAIL_BYTES: usize = 40 << 20;

#[derive(Clone)]
pub struct MailIntake {
    pub engine: Engine,
    /// Passed in, so that the `api` Lambda links no mail parser.
    pub read: fn(&[u8]) -> IncomingMail,
}

/// Sort and file a mail (staff, on the local program only)
///
/// The same mail sent again changes nothing.
#[utoipa::path(post, path = "/v1/mail", tag = "mail",
    request_body(content = String, content_type = "message/rfc822", description = "An `.eml` file"),
    responses((status = OK, description = "What became of it", body = Filed)))]
pub(super) async fn file_mail(
    State(MailIntake { engine, read }): State<MailIntake>,
    Verified(caller): Verified,
    body: Body,
) -> Answer<Filed> {
    let raw = read_body(body, MAX_MAIL_BYTES).await?;
    if !caller.is_staff() {
        return Err(DeskError::Forbidden("only staff may file mail").into());
    }
    if raw.trim_ascii().is_empty() {
        return Err(Problem::malformed("the body is empty; send a raw mail"));
    }
    let letter = tokio::task::spawn_blocking(move || read(&raw)).await;
    let letter = letter
        .map_err(|_| Problem::new(StatusCode::INTERNAL_SERVER_ERROR, "the mail parser failed"))?;
    let filed = engine.receive(&letter).await.map_err(|cause| {
        tracing::error!(%cause, "a mail was not filed");
        Problem::unavailable("the model or the store failed, and the mail was not filed")
    })?;
    let ticket = match filed.filing {
        // It holds nothing but the mail that the caller sent.
        Filing::Opened => filed.ticket.into(),
        _ => {
            Desk::new(engine.services().clone()).whole_or_sealed(&caller, &filed.ticket.id).await?
        }
    };
    Ok(Json(Filed { filing: filed.filing.into(), ticket: ticket.into() }))
}
