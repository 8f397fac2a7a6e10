//! Sending a message, and waiting for its turn.

use std::time::Duration;

use axum::Json;
use axum::extract::State;
use axum::http::{HeaderMap, StatusCode, header};
use axum::response::{IntoResponse, Response};
use frontdesk_core::Desk;
use frontdesk_core::ids::{ConversationId, TurnId};
use frontdesk_core::views::{self, TurnStatus, Wait};
use serde::Deserialize;
use utoipa::IntoParams;

use crate::extract::{Body, Id, IdempotencyKey, Query, Verified};
use crate::wire::chat::Chat;
use crate::wire::turn::Turn;
use crate::{BasePath, Problem, observe};

/// API Gateway gives up after 30 seconds.
const MAX_WAIT_SECONDS: f64 = 25.0;

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
pub(super) struct Waiting {
    /// Seconds to wait for the turn to settle. The default is 25 when sending, and 0 when reading.
    #[param(minimum = 0, maximum = 25)]
    wait: Option<f64>,
    /// Also answer as soon as the turn's `progress` is above this.
    after: Option<u64>,
}

impl Waiting {
    fn or_seconds(self, default: f64) -> Result<Wait, Problem> {
        let seconds = self.wait.unwrap_or(default);
        if !(0.0..=MAX_WAIT_SECONDS).contains(&seconds) {
            return Err(Problem::invalid(format!("wait must be 0 to {MAX_WAIT_SECONDS} seconds")));
        }
        Ok(Wait { at_most: Duration::from_secs_f64(seconds), after: self.after, is_new: false })
    }
}

/// Send a message, or decide pending actions
#[utoipa::path(post, path = "/v1/chat", tag = "chat", request_body = Chat,
    params(Waiting, IdempotencyKey),
    responses(
        (status = OK, description = "The turn has settled", body = Turn),
        (status = ACCEPTED, description = "The turn is still working", body = Turn,
            headers(("Location" = String, description = "Where to wait for it"))),
    ))]
pub(super) async fn send_message(
    State(desk): State<Desk>,
    Verified(caller): Verified,
    base: BasePath,
    headers: HeaderMap,
    key: IdempotencyKey,
    Query(waiting): Query<Waiting>,
    Body(chat): Body<Chat>,
) -> Result<Response, Problem> {
    let wait = Wait { is_new: true, ..waiting.or_seconds(MAX_WAIT_SECONDS)? };
    let chat = views::Chat {
        idempotency_key: key.0,
        trace_id: observe::trace_id(&headers).map(str::to_owned),
        ..chat.try_into()?
    };
    let (conversation, id) = desk.accept(&caller, chat).await?;
    let turn = desk.turn(&caller, &conversation, &id, wait).await?;
    if turn.status != TurnStatus::Working {
        return Ok(answer(turn));
    }
    let location = format!("{}/v1/conversations/{conversation}/turns/{id}", base.0);
    Ok((StatusCode::ACCEPTED, [(header::LOCATION, location)], answer(turn)).into_response())
}

/// Read a turn, or wait for it
#[utoipa::path(get, path = "/v1/conversations/{id}/turns/{turn_id}", tag = "chat",
    params(("id" = String, Path), ("turn_id" = String, Path), Waiting),
    responses((status = OK, description = "The turn, settled or not", body = Turn)))]
pub(super) async fn get_turn(
    State(desk): State<Desk>,
    Verified(caller): Verified,
    Id(conversation): Id<ConversationId>,
    Id(id): Id<TurnId>,
    Query(waiting): Query<Waiting>,
) -> Result<Response, Problem> {
    Ok(answer(desk.turn(&caller, &conversation, &id, waiting.or_seconds(0.0)?).await?))
}

fn answer(turn: views::Turn) -> Response {
    ([(observe::TRACE_ID, turn.trace_id.clone())], Json(Turn::from(turn))).into_response()
}
