//! The security headers: the page runs only its own scripts, and talks only to the desk, its bucket
//! and the issuer.

use std::sync::LazyLock;

use axum::http::{HeaderMap, HeaderName, HeaderValue, Uri, header};
use base64::Engine;
use base64::prelude::BASE64_STANDARD;
use sha2::{Digest, Sha256};

use super::{Oidc, files};

/// Trusted Types with no policy make the browser itself refuse `innerHTML` and its kin.
static POLICY: LazyLock<String> = LazyLock::new(|| {
    // A browser hashes the script with its line ends made uniform.
    let inline = BASE64_STANDARD.encode(Sha256::digest(files::inline_script().replace('\r', "")));
    format!(
        "default-src 'none'; script-src 'self' 'sha256-{inline}'; style-src 'self'; \
         img-src 'self' blob:; base-uri 'self'; form-action 'none'; frame-ancestors 'none'; \
         require-trusted-types-for 'script'; trusted-types 'none'; connect-src 'self'"
    )
});

const FIXED: [(&str, &str); 6] = [
    ("cross-origin-opener-policy", "same-origin"),
    ("cross-origin-resource-policy", "same-origin"),
    ("permissions-policy", "camera=(), geolocation=(), microphone=()"),
    ("referrer-policy", "no-referrer"),
    ("strict-transport-security", "max-age=31536000"),
    ("x-frame-options", "DENY"),
];

pub(super) fn headers(oidc: Option<&Oidc>) -> HeaderMap {
    let urls = oidc.into_iter().flat_map(|oidc| std::iter::once(&oidc.issuer).chain(&oidc.origins));
    let policy = urls
        .filter_map(|url| origin(url))
        .fold(POLICY.clone(), |policy, origin| format!("{policy} {origin}"));
    let policy =
        HeaderValue::try_from(policy).unwrap_or(HeaderValue::from_static("default-src 'none'"));
    (FIXED.into_iter())
        .map(|(name, value)| (HeaderName::from_static(name), HeaderValue::from_static(value)))
        .chain([(header::CONTENT_SECURITY_POLICY, policy)])
        .collect()
}

/// `None` for what is not plainly one web origin, so that a setting cannot widen the policy further.
fn origin(url: &str) -> Option<String> {
    let url: Uri = url.trim().parse().ok()?;
    let scheme = url.scheme_str().filter(|scheme| matches!(*scheme, "http" | "https"))?;
    let host = url.authority()?.as_str();
    let is_plain = host.chars().all(|c| c.is_ascii_alphanumeric() || ".-:".contains(c));
    is_plain.then(|| format!("{scheme}://{host}"))
}
