//! Answers that staff write, and that the next employee is given.

use axum::Json;
use axum::extract::State;
use axum::http::StatusCode;
use frontdesk_core::Desk;
use frontdesk_core::ids::{ArticleId, TicketId};

use super::{Answer, Created};
use crate::Problem;
use crate::extract::{Body, Id, IfMatch, Query, Verified};
use crate::wire::article::{Article, ArticleDraft};
use crate::wire::{List, Paging};

/// List the articles (staff)
#[utoipa::path(get, path = "/v1/articles", tag = "articles", params(Paging),
    responses((status = OK, description = "Newest first", body = List<Article>)))]
pub(super) async fn list_articles(
    State(desk): State<Desk>,
    Verified(caller): Verified,
    Query(paging): Query<Paging>,
) -> Answer<List<Article>> {
    List::read(paging, |paging| desk.articles(&caller, paging)).await
}

/// Write an article (staff)
///
/// The next search finds it, whoever searches.
#[utoipa::path(post, path = "/v1/articles", tag = "articles", request_body = ArticleDraft,
    responses((status = CREATED, description = "The article", body = Article)))]
pub(super) async fn write_article(
    State(desk): State<Desk>,
    Verified(caller): Verified,
    Body(draft): Body<ArticleDraft>,
) -> Created<Article> {
    Ok((
        StatusCode::CREATED,
        Json(desk.save_article(&caller, None, None, draft.into()).await?.into()),
    ))
}

/// Change an article (staff)
#[utoipa::path(put, path = "/v1/articles/{id}", tag = "articles",
    params(("id" = String, Path), IfMatch), request_body = ArticleDraft,
    responses((status = OK, description = "The article", body = Article)))]
pub(super) async fn change_article(
    State(desk): State<Desk>,
    Verified(caller): Verified,
    Id(id): Id<ArticleId>,
    IfMatch(version): IfMatch,
    Body(draft): Body<ArticleDraft>,
) -> Answer<Article> {
    Ok(Json(desk.save_article(&caller, Some(&id), version, draft.into()).await?.into()))
}

/// Withdraw an article (staff)
#[utoipa::path(delete, path = "/v1/articles/{id}", tag = "articles", params(("id" = String, Path)),
    responses((status = NO_CONTENT, description = "No search finds it any more")))]
pub(super) async fn withdraw_article(
    State(desk): State<Desk>,
    Verified(caller): Verified,
    Id(id): Id<ArticleId>,
) -> Result<StatusCode, Problem> {
    desk.withdraw_article(&caller, &id).await?;
    Ok(StatusCode::NO_CONTENT)
}

/// Draft an article from a ticket (staff)
///
/// Its title and the staff's replies, with the requester's details masked. Nothing is stored. A
/// confidential ticket gives 409.
#[utoipa::path(get, path = "/v1/tickets/{id}/article", tag = "articles", params(("id" = String, Path)),
    responses((status = OK, description = "The draft", body = ArticleDraft)))]
pub(super) async fn draft_article(
    State(desk): State<Desk>,
    Verified(caller): Verified,
    Id(id): Id<TicketId>,
) -> Answer<ArticleDraft> {
    Ok(Json(desk.draft_article(&caller, &id).await?.into()))
}
