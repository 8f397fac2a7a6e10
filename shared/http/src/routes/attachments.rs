//! Files, up and down. A deployed desk sends the client to its bucket for the bytes, since a Lambda
//! cannot carry 10 MB.

use axum::Json;
use axum::extract::State;
use axum::http::{StatusCode, header};
use axum::response::{IntoResponse, Redirect, Response};
use frontdesk_core::Desk;
use frontdesk_core::attachment::Attachment;
use frontdesk_core::ids::AttachmentId;
use frontdesk_core::views::Download;

use super::Created;
use crate::Problem;
use crate::extract::{Body, Id, Verified, read_body};
use crate::wire::attachment::{NewFile, Upload};

/// Announce a file
///
/// Then put its bytes, and name its id in the `attachments` of a message, a comment or a ticket. One
/// that is not used within a day is deleted.
#[utoipa::path(post, path = "/v1/attachments", tag = "attachments", request_body = NewFile,
    responses((status = CREATED, description = "Where to put the bytes", body = Upload)))]
pub(super) async fn announce_file(
    State(desk): State<Desk>,
    Verified(caller): Verified,
    Body(NewFile { name, size }): Body<NewFile>,
) -> Created<Upload> {
    let (id, upload_url) = desk.announce_file(&caller, &name, size).await?;
    Ok((StatusCode::CREATED, Json(Upload { attachment_id: id.to_string(), upload_url })))
}

/// Put the bytes of a file that has no `upload_url`
#[utoipa::path(put, path = "/v1/attachments/{id}", tag = "attachments", params(("id" = String, Path)),
    request_body(content = String, content_type = "application/octet-stream"),
    responses((status = NO_CONTENT, description = "They are stored")))]
pub(super) async fn upload_file(
    State(desk): State<Desk>,
    Verified(caller): Verified,
    Id(id): Id<AttachmentId>,
    body: axum::body::Body,
) -> Result<StatusCode, Problem> {
    desk.upload(&caller, &id, read_body(body, Attachment::MAX_BYTES).await?).await?;
    Ok(StatusCode::NO_CONTENT)
}

/// Get a file
#[utoipa::path(get, path = "/v1/attachments/{id}", tag = "attachments", params(("id" = String, Path)),
    responses(
        (status = OK, description = "The bytes", body = String, content_type = "application/octet-stream"),
        (status = TEMPORARY_REDIRECT, description = "To the bytes, which need no token"),
    ))]
pub(super) async fn download_file(
    State(desk): State<Desk>,
    Verified(caller): Verified,
    Id(id): Id<AttachmentId>,
) -> Result<Response, Problem> {
    let (file, bytes) = match desk.download(&caller, &id).await? {
        (_, Download::At(url)) => return Ok(Redirect::temporary(&url).into_response()),
        (file, Download::Bytes(bytes)) => (file, bytes),
    };
    // Each of the last three alone would keep a browser from running it as a page of ours.
    let headers = [
        (header::CONTENT_TYPE, file.kind.media_type()),
        (header::CONTENT_DISPOSITION, &file.disposition()),
        (header::X_CONTENT_TYPE_OPTIONS, "nosniff"),
        (header::CONTENT_SECURITY_POLICY, "default-src 'none'; sandbox"),
    ];
    Ok((headers, bytes).into_response())
}
