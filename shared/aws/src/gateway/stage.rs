//! Tells the stage at the start of a path from the path of the route.

/// The stage's prefix, which may be empty, and the path that the routes know.
///
/// A named stage is part of the path, unless a custom domain hides it. Its name alone cannot tell
/// which, since the stage `v1` looks like the start of `/v1/chat`. The matched route can.
pub fn split_stage<'a>(path: &'a str, stage: &str, route_key: &str) -> (&'a str, &'a str) {
    let route = route_key.split_once(' ').map_or("/", |(_method, route)| route);
    let fixed = route.split_once('{').map_or(route, |(fixed, _parameter)| fixed);
    let rest = path.strip_prefix('/').and_then(|path| path.strip_prefix(stage));
    match rest {
        Some("") if route == "/" => (path, "/"),
        Some(rest) if rest.starts_with(fixed) => path.split_at(path.len() - rest.len()),
        _ => ("", path),
    }
}

#[cfg(test)]
mod tests {
    use super::split_stage;

    #[test]
    fn the_stage_comes_off_only_where_it_is() {
        let api = "ANY /v1/{proxy+}";
        for (path, stage, route, expected) in [
            ("/v1/chat", "$default", api, ("", "/v1/chat")),
            ("/v1/v1/chat", "v1", api, ("/v1", "/v1/chat")),
            ("/v1/chat", "v1", api, ("", "/v1/chat")),
            ("/prod/v1/chat", "prod", api, ("/prod", "/v1/chat")),
            ("/v1/chat", "v", api, ("", "/v1/chat")),
            ("/v1/health", "v1", "GET /health", ("/v1", "/health")),
            ("/health", "health", "GET /health", ("", "/health")),
            ("/v1/", "v1", "GET /", ("/v1", "/")),
            ("/v1", "v1", "GET /", ("/v1", "/")),
            ("/", "v1", "GET /", ("", "/")),
        ] {
            assert_eq!(split_stage(path, stage, route), expected, "{path} on {stage}");
        }
    }
}
