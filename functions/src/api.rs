//! The HTTP routes behind API Gateway, which has verified the token before a request gets here.

use std::convert::Infallible;

use axum::Router;
use axum::http::uri::PathAndQuery;
use axum::http::{StatusCode, Uri, header};
use axum::response::{IntoResponse, Response};
use frontdesk_aws::{BundleError, Directory, Latest, QueueId, split_stage};
use frontdesk_core::Desk;
use frontdesk_http::{BasePath, Oidc, Page, Problem};
use lambda_http::request::RequestContext;
use lambda_http::{Request, RequestExt, service_fn};
use tokio::time::timeout_at;
use tower::ServiceExt;

use crate::environment::{optional, required};
use crate::function::give_up;
use crate::{Agent, Error, Function};

pub struct Api {
    function: Function,
    directory: Directory,
    routes: Latest<Router>,
}

impl Api {
    pub fn new(function: Function) -> Result<Self, Error> {
        let directory = Directory {
            groups_claim: required("FRONTDESK_GROUPS_CLAIM")?,
            staff_group: required("FRONTDESK_STAFF_GROUP")?,
        };
        let oidc = Oidc {
            issuer: required("FRONTDESK_ISSUER")?,
            client_id: required("FRONTDESK_CLIENT_ID")?,
            scopes: required("FRONTDESK_SCOPES")?,
            audience: optional("FRONTDESK_AUDIENCE"),
            origins: ["FRONTDESK_SIGN_IN_ORIGIN", "FRONTDESK_FILES_ORIGIN"]
                .into_iter()
                .filter_map(optional)
                .collect(),
        };
        let has_chats = optional(&QueueId::Channel.variable()).is_some();
        let (function, routes) = Agent::new(function)?.with_documents().follow(move |engine| {
            let page = Page::with_oidc(&engine.services().config.company.name, oidc.clone());
            let desk = Desk::new(engine.services().clone());
            let routes = frontdesk_http::router(engine, page);
            if has_chats { frontdesk_http::with_joined_chats(routes, desk) } else { routes }
        });
        Ok(Self { function, directory, routes })
    }

    pub async fn serve(&self) -> Result<(), Error> {
        lambda_http::run(service_fn(|request: Request| async move {
            let answer = timeout_at(give_up(&request.lambda_context()), self.answer(request));
            let response = answer.await.unwrap_or_else(|_| {
                tracing::error!("a request ran out of time");
                closed("the request ran out of time, and may or may not have been carried out")
            });
            self.function.telemetry.flush();
            Ok::<_, Infallible>(response)
        }))
        .await
    }

    async fn answer(&self, mut request: Request) -> Response {
        let Some(RequestContext::ApiGatewayV2(context)) = request.extensions_mut().remove() else {
            return closed("the request did not come through an HTTP API");
        };
        let raw_path = request.raw_http_path().to_owned();
        let stage = context.stage.unwrap_or_default();
        let (base, path) = split_stage(&raw_path, &stage, &context.route_key.unwrap_or_default());
        let query = request.uri().query().map(|query| format!("?{query}")).unwrap_or_default();
        let Ok(target) = PathAndQuery::try_from(format!("{path}{query}")) else {
            return Problem::new(StatusCode::BAD_REQUEST, "the path is not valid").into_response();
        };
        *request.uri_mut() = Uri::from(target);
        request.extensions_mut().insert(BasePath(base.to_owned()));

        let token = request.headers().get(header::AUTHORIZATION).and_then(|v| v.to_str().ok());
        let verified = context.authorizer.and_then(|authorizer| authorizer.jwt);
        if let Some(caller) = verified.and_then(|jwt| self.directory.caller(&jwt.claims, token)) {
            request.extensions_mut().insert(caller);
        }
        match self.routes.get().await {
            Ok(routes) => Router::clone(&routes).oneshot(request).await.into_response(),
            Err(error @ BundleError::Unpublished) => closed(&error.to_string()),
            Err(error) => {
                tracing::error!(%error, "the desk is closed");
                closed("the desk cannot read its configuration; its logs say why")
            }
        }
    }
}

fn closed(detail: &str) -> Response {
    Problem::new(StatusCode::SERVICE_UNAVAILABLE, detail).into_response()
}
