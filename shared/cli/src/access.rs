//! Who may reach the local desk, and who they are. It has no login, so it believes four headers,
//! and keeps out the one stranger that can reach loopback: a foreign page in the user's browser.
//!
//! This lives in the program, not in the HTTP crate, so that no Lambda can contain it.

use axum::extract::Request;
use axum::http::uri::Authority;
use axum::http::{HeaderMap, StatusCode, Uri, header};
use axum::{Router, middleware};
use frontdesk_core::contact::Email;
use frontdesk_core::triage::IncomingMail;
use frontdesk_core::views::Caller;
use frontdesk_core::{Abilities, Desk, Engine};
use frontdesk_http::{MailIntake, Page, Problem};

pub(crate) const USER_HEADER: &str = "x-user-id";
pub(crate) const GROUPS_HEADER: &str = "x-user-groups";
/// Stands for an address that an issuer has verified.
const EMAIL_HEADER: &str = "x-user-email";
const NAME_HEADER: &str = "x-user-name";
const DEFAULT_USER: &str = "local";

/// The desk's routes, for this computer's user.
pub(crate) fn local_router(desk: &Desk, abilities: Abilities) -> Router {
    let page = Page::local(desk.config());
    let intake =
        MailIntake { engine: Engine::new(desk.services().clone(), abilities), read: read_mail };
    let routes = frontdesk_http::router_with_intake(intake, page);
    frontdesk_http::with_joined_chats(routes, desk.clone()).layer(middleware::map_request(admit))
}

/// With no mail server of its own, the local program believes the verdicts in a mail's headers.
pub(crate) fn read_mail(raw: &[u8]) -> IncomingMail {
    IncomingMail {
        verdicts: frontdesk_inbound::verdicts_in_headers(raw),
        ..frontdesk_inbound::read(raw)
    }
}

async fn admit(mut request: Request) -> Result<Request, Problem> {
    refuse_foreign(request.headers())?;
    let caller = identify(request.headers())?;
    request.extensions_mut().insert(caller);
    Ok(request)
}

/// A foreign `Host` is a name that was pointed at 127.0.0.1; a foreign `Origin` is another site's
/// form or script. The port is not compared with ours, so that a forwarded port works.
fn refuse_foreign(headers: &HeaderMap) -> Result<(), Problem> {
    let refusal = |name| {
        let detail =
            format!("foreign {name}: the local desk has no login, so it serves only localhost");
        Problem::new(StatusCode::FORBIDDEN, detail)
    };
    let host = headers.get(header::HOST).map(|host| {
        Authority::try_from(host.as_bytes()).ok().filter(is_loopback).ok_or_else(|| refusal("Host"))
    });
    let port = host.transpose()?.and_then(|host| host.port_u16());
    let Some(origin) = headers.get(header::ORIGIN) else { return Ok(()) };
    let origin = Uri::try_from(origin.as_bytes()).unwrap_or_default();
    match origin.authority() {
        Some(origin) if is_loopback(origin) && origin.port_u16() == port => Ok(()),
        _ => Err(refusal("Origin")),
    }
}

fn is_loopback(authority: &Authority) -> bool {
    ["localhost", "127.0.0.1", "[::1]"].contains(&authority.host().to_lowercase().as_str())
}

fn identify(headers: &HeaderMap) -> Result<Caller, Problem> {
    let refusal = |detail: String| Problem::new(StatusCode::BAD_REQUEST, detail);
    let text = |name| {
        let bytes = headers.get(name).map_or(&[][..], |value| value.as_bytes());
        str::from_utf8(bytes).map_err(|_| refusal(format!("the {name} header is not UTF-8")))
    };
    let user = Some(text(USER_HEADER)?).filter(|user| !user.is_empty()).unwrap_or(DEFAULT_USER);
    let user = user.parse().map_err(|cause| refusal(format!("{USER_HEADER}: {cause}")))?;
    // Spaces part groups too, but a group's own name may have one.
    let listed = text(GROUPS_HEADER)?.split(',').map(str::trim);
    let groups = listed.flat_map(|it| it.split(' ').chain(it.contains(' ').then_some(it)));
    let groups = groups.filter(|group| !group.is_empty());
    let email =
        Some(text(EMAIL_HEADER)?).filter(|email| !email.is_empty()).map(str::parse::<Email>);
    let email = email.transpose().map_err(|cause| refusal(format!("{EMAIL_HEADER}: {cause}")))?;
    let name = Some(text(NAME_HEADER)?).filter(|name| !name.is_empty());
    let claims = [("email", email.as_ref().map(Email::as_str)), ("name", name)];
    let claims = claims
        .into_iter()
        .filter_map(|(claim, value)| Some((claim.into(), value?.into())))
        .collect();
    Ok(Caller { groups: groups.map(str::to_owned).collect(), claims, ..Caller::new(user) })
}
