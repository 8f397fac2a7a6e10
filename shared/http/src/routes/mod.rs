//! The API's routes. Each reads its request, calls the desk, which checks who may do what, and
//! converts the answer. Their doc comments are the OpenAPI document's descriptions.

mod account;
mod approvals;
mod articles;
mod attachments;
mod bookings;
mod chat;
mod conversations;
mod intake;
mod links;
mod mail;
mod report;
mod reviews;
mod tickets;

use axum::Json;
use axum::http::StatusCode;
use frontdesk_core::{Desk, Engine};
use serde::Serialize;
use utoipa::ToSchema;
use utoipa_axum::router::OpenApiRouter;
use utoipa_axum::routes;

pub use intake::MailIntake;
pub(crate) use links::add_joined;

use crate::Problem;

type Answer<T> = Result<Json<T>, Problem>;
type Created<T> = Result<(StatusCode, Json<T>), Problem>;

pub(crate) fn all(engine: Engine) -> OpenApiRouter {
    let desk = of_desk().with_state(Desk::new(engine.services().clone()));
    desk.merge(OpenApiRouter::default().routes(routes!(tickets::suggest_reply)).with_state(engine))
}

fn of_desk() -> OpenApiRouter<Desk> {
    OpenApiRouter::default()
        .routes(routes!(health))
        .routes(routes!(chat::send_message))
        .routes(routes!(chat::get_turn))
        .routes(routes!(conversations::list_conversations))
        .routes(routes!(conversations::get_conversation, conversations::delete_conversation))
        .routes(routes!(conversations::list_messages, conversations::reply_as_staff))
        .routes(routes!(conversations::hand_back))
        .routes(routes!(tickets::list_tickets, tickets::open_ticket))
        .routes(routes!(tickets::list_queue))
        .routes(routes!(tickets::list_staff))
        .routes(routes!(tickets::comment_on_ticket))
        .routes(routes!(tickets::get_ticket, tickets::work_ticket))
        .routes(routes!(tickets::redact_comment))
        .routes(routes!(attachments::announce_file))
        .routes(routes!(attachments::download_file, attachments::upload_file))
        .routes(routes!(articles::list_articles, articles::write_article))
        .routes(routes!(articles::change_article, articles::withdraw_article))
        .routes(routes!(articles::draft_article))
        .routes(routes!(report::get_report))
        .routes(routes!(bookings::list_bookings))
        .routes(routes!(bookings::get_booking))
        .routes(routes!(bookings::list_rooms))
        .routes(routes!(bookings::get_schedule))
        .routes(routes!(approvals::list_approvals))
        .routes(routes!(approvals::decide_approval))
        .routes(routes!(approvals::record_outcome))
        .routes(routes!(mail::list_set_aside))
        .routes(routes!(mail::correct_category))
        .routes(routes!(mail::list_corrections))
        .routes(routes!(reviews::rate_turn))
        .routes(routes!(reviews::list_reviews))
        .routes(routes!(account::get_me, account::erase_me))
        .routes(routes!(account::export_me))
        .routes(routes!(account::list_audit))
        .routes(routes!(links::get_link, links::confirm_link))
}

pub(crate) fn intake() -> OpenApiRouter<MailIntake> {
    OpenApiRouter::default().routes(routes!(intake::file_mail))
}

#[derive(Serialize, ToSchema)]
struct Health {
    status: &'static str,
    version: &'static str,
}

/// Check that the API is up
///
/// It needs no token, so it calls neither the store nor a model.
#[utoipa::path(get, path = "/health", tag = "desk", security(()),
    responses((status = OK, description = "The API is up", body = Health)))]
async fn health() -> Json<Health> {
    Json(Health { status: "ok", version: env!("CARGO_PKG_VERSION") })
}
