//! Reading conversations, and taking part in those that were handed over to a person.

use axum::Json;
use axum::extract::State;
use axum::http::StatusCode;
use frontdesk_core::Desk;
use frontdesk_core::ids::ConversationId;

use super::Answer;
use crate::Problem;
use crate::extract::{Body, Id, IdempotencyKey, Query, Verified};
use crate::wire::conversation::{Conversation, Message, StaffReply};
use crate::wire::{List, Paging};

/// List your conversations
#[utoipa::path(get, path = "/v1/conversations", tag = "conversations", params(Paging),
    responses((status = OK, description = "Newest first", body = List<Conversation>)))]
pub(super) async fn list_conversations(
    State(desk): State<Desk>,
    Verified(caller): Verified,
    Query(paging): Query<Paging>,
) -> Answer<List<Conversation>> {
    List::read(paging, |paging| desk.conversations(&caller, paging)).await
}

/// Read a conversation
///
/// A team can read the part of one that was handed over to it.
#[utoipa::path(get, path = "/v1/conversations/{id}", tag = "conversations",
    params(("id" = String, Path)),
    responses((status = OK, description = "The conversation", body = Conversation)))]
pub(super) async fn get_conversation(
    State(desk): State<Desk>,
    Verified(caller): Verified,
    Id(id): Id<ConversationId>,
) -> Answer<Conversation> {
    Ok(Json(desk.conversation(&caller, &id).await?.into()))
}

/// Delete one of your conversations
///
/// Its tickets and bookings stay.
#[utoipa::path(delete, path = "/v1/conversations/{id}", tag = "conversations",
    params(("id" = String, Path)),
    responses((status = NO_CONTENT, description = "Deleted")))]
pub(super) async fn delete_conversation(
    State(desk): State<Desk>,
    Verified(caller): Verified,
    Id(id): Id<ConversationId>,
) -> Result<StatusCode, Problem> {
    desk.delete_conversation(&caller, &id).await?;
    Ok(StatusCode::NO_CONTENT)
}

/// List a conversation's messages
#[utoipa::path(get, path = "/v1/conversations/{id}/messages", tag = "conversations",
    params(("id" = String, Path), Paging),
    responses((status = OK, description = "Newest first", body = List<Message>)))]
pub(super) async fn list_messages(
    State(desk): State<Desk>,
    Verified(caller): Verified,
    Id(id): Id<ConversationId>,
    Query(paging): Query<Paging>,
) -> Answer<List<Message>> {
    List::read(paging, |paging| desk.messages(&caller, &id, paging)).await
}

/// Reply in a conversation that was handed over (staff)
#[utoipa::path(post, path = "/v1/conversations/{id}/messages", tag = "conversations",
    params(("id" = String, Path), IdempotencyKey), request_body = StaffReply,
    responses((status = CREATED, description = "The reply", body = Message)))]
pub(super) async fn reply_as_staff(
    State(desk): State<Desk>,
    Verified(caller): Verified,
    Id(id): Id<ConversationId>,
    key: IdempotencyKey,
    Body(reply): Body<StaffReply>,
) -> Result<(StatusCode, Json<Message>), Problem> {
    let message = desk.reply_as_staff(&caller, &id, &reply.text, key.0.as_deref()).await?;
    Ok((StatusCode::CREATED, Json(message.into())))
}

/// Give a conversation back to the agents (staff, or its owner)
#[utoipa::path(post, path = "/v1/conversations/{id}/hand-back", tag = "conversations",
    params(("id" = String, Path)),
    responses((status = NO_CONTENT, description = "The agents answer again")))]
pub(super) async fn hand_back(
    State(desk): State<Desk>,
    Verified(caller): Verified,
    Id(id): Id<ConversationId>,
) -> Result<StatusCode, Problem> {
    desk.hand_back(&caller, &id).await?;
    Ok(StatusCode::NO_CONTENT)
}
