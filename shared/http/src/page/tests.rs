//! What the browser tests cannot see: caching, a stage prefix, and a deployed page's policy.

use axum::body::{Body, to_bytes};
use axum::http::Request;
use axum::http::request::Builder;
use serde_json::{Value, json};
use tower::ServiceExt;

use super::*;

async fn fetch(page: Page, request: Builder) -> (StatusCode, HeaderMap, String) {
    let response = routes(page).oneshot(request.body(Body::empty()).unwrap()).await.unwrap();
    let (parts, body) = response.into_parts();
    let body = to_bytes(body, usize::MAX).await.unwrap();
    (parts.status, parts.headers, String::from_utf8(body.to_vec()).unwrap())
}

fn local() -> Page {
    Page::local(&frontdesk_core::config::Config::parse("company.name = 'Acme'", "").unwrap())
}

fn cognito(origins: &[&str]) -> Page {
    let oidc = Oidc {
        issuer: "https://idp.example.com/pool".into(),
        client_id: "page".into(),
        scopes: "openid email".into(),
        audience: None,
        origins: origins.iter().map(ToString::to_string).collect(),
    };
    Page::with_oidc("Acme", oidc)
}

#[tokio::test]
async fn let_browsers_keep_only_the_current_version() {
    let current = format!("assets/{}/main.js", files::version());
    assert!(fetch(local(), Request::get("/")).await.2.contains(&current));

    let (status, headers, _) = fetch(local(), Request::get(format!("/{current}"))).await;
    assert_eq!(status, StatusCode::OK);
    assert_eq!(headers[header::CACHE_CONTROL], KEEP);
    assert_eq!(headers[header::CONTENT_TYPE], "text/javascript; charset=utf-8");

    let (_, headers, _) = fetch(local(), Request::get("/assets/older/main.js")).await;
    assert_eq!(headers[header::CACHE_CONTROL], REVALIDATE);
}

#[tokio::test]
async fn answer_a_known_tag_with_the_current_policy_and_no_body() {
    let (_, headers, _) = fetch(local(), Request::get("/")).await;
    let tags = format!("\"other\", {}", headers[header::ETAG].to_str().unwrap());
    let request = Request::get("/").header(header::IF_NONE_MATCH, tags);

    let (status, headers, body) = fetch(cognito(&[]), request).await;
    assert_eq!((status, body.as_str()), (StatusCode::NOT_MODIFIED, ""));
    assert!(headers[header::CONTENT_SECURITY_POLICY].to_str().unwrap().contains("idp.example.com"));
}

#[tokio::test]
async fn compress_each_file_for_a_browser_that_takes_that() {
    for path in ["/", "/assets/x/main.js", "/assets/x/main.css", "/assets/x/icon.svg"] {
        let (status, _, plain) = fetch(local(), Request::get(path)).await;
        let request = Request::get(path).header(header::ACCEPT_ENCODING, "gzip, br");
        let response = routes(local()).oneshot(request.body(Body::empty()).unwrap()).await.unwrap();

        assert_eq!(status, StatusCode::OK);
        assert_eq!(response.headers()[header::CONTENT_ENCODING], "gzip");
        assert!(to_bytes(response.into_body(), plain.len()).await.is_ok(), "{path}");
    }
}

#[tokio::test]
async fn serve_nothing_but_the_assets() {
    for file in ["missing.js", "index.html", "../tsconfig.json", "../src/page.rs", "chat"] {
        let (status, ..) = fetch(local(), Request::get(format!("/assets/x/{file}"))).await;
        assert_eq!(status, StatusCode::NOT_FOUND, "{file}");
    }
}

#[tokio::test]
async fn resolve_urls_below_the_stage() {
    for (stage, base) in [("", "./"), ("/v1", "/v1/"), ("/\"><b>", "./"), ("//example.com", "./")] {
        let request = Request::get("/").extension(BasePath(stage.into()));
        let (.., html) = fetch(local(), request).await;
        assert!(html.contains(&format!("<base href=\"{base}\"")), "{stage}");
    }
}

#[tokio::test]
async fn connect_to_the_issuer_and_its_hosted_domain_alone() {
    let page = cognito(&["https://login.example.com/", "", "*", "https://a;script-src"]);
    let (_, headers, _) = fetch(page, Request::get("/")).await;
    let policy = headers[header::CONTENT_SECURITY_POLICY].to_str().unwrap();
    assert_eq!(
        policy.rsplit("; ").next(),
        Some("connect-src 'self' https://idp.example.com https://login.example.com")
    );
}

#[tokio::test]
async fn publish_the_sign_in_settings() {
    let (.., body) = fetch(cognito(&[]), Request::get("/config.json")).await;
    let oidc = json!({
        "issuer": "https://idp.example.com/pool",
        "client_id": "page",
        "scopes": "openid email",
        "audience": null,
    });
    assert_eq!(
        serde_json::from_str::<Value>(&body).unwrap(),
        json!({"company": "Acme", "oidc": oidc})
    );
}
