//! Decides who answers a request.

use std::net::IpAddr;
use std::sync::Arc;

use axum::body::{Body, to_bytes};
use axum::http::header::{
    CACHE_CONTROL, CONNECTION, CONTENT_TYPE, UPGRADE, X_CONTENT_TYPE_OPTIONS,
};
use axum::http::request::Parts;
use axum::http::{HeaderValue, Method, Request, StatusCode};
use axum::response::{IntoResponse, Response};
use hyper::body::Incoming;
use percent_encoding::percent_decode_str;
use serde_json::Value;

use super::guard::{self, Refusal};
use super::{Door, Site, oscquery, page, socket, upstream};

/// A body never needs more than `value=` and a number.
const LARGEST_BODY: usize = 16 << 10;

pub(super) async fn answer(
    site: Arc<Site>,
    door: Door,
    local: IpAddr,
    request: Request<Incoming>,
) -> Response {
    let (mut head, body) = request.into_parts();
    let mut response = match guard::admit(&head.headers, &site.settings, local) {
        Err(refusal) => refused(refusal),
        Ok(())
            if guard::text(&head.headers, UPGRADE.as_str())
                .is_some_and(|to| to.eq_ignore_ascii_case("websocket")) =>
        {
            socket::open(site, &mut head).await
        }
        Ok(()) => match to_bytes(Body::new(body), LARGEST_BODY).await {
            Ok(body) => route(&site, door, local, &head, &String::from_utf8_lossy(&body))
                .unwrap_or_else(refused),
            Err(_) => plain(StatusCode::PAYLOAD_TOO_LARGE, "The request's body is too long.\n"),
        },
    };
    let headers = response.headers_mut();
    headers.entry(CONNECTION).or_insert(HeaderValue::from_static("close"));
    headers.insert(CACHE_CONTROL, HeaderValue::from_static("no-store"));
    headers.insert(X_CONTENT_TYPE_OPTIONS, HeaderValue::from_static("nosniff"));
    response
}

fn route(
    site: &Site,
    door: Door,
    local: IpAddr,
    head: &Parts,
    body: &str,
) -> Result<Response, Refusal> {
    if ![Method::GET, Method::POST].contains(&head.method) {
        return Ok(plain(
            StatusCode::BAD_REQUEST,
            format!("Method {} is not supported", head.method),
        ));
    }
    let (path, program) = (percent_decode_str(head.uri.path()).decode_utf8_lossy(), site.program());
    let path = path.strip_suffix('/').unwrap_or(&path);
    let query = head.uri.query().filter(|query| !query.is_empty());
    // A form sends its field in the body.
    let field =
        Some(body.trim()).filter(|body| head.method == Method::POST && body.starts_with("value="));
    Ok(match (path, query.or(field)) {
        ("", Some("HTML")) => page::document(&head.headers),
        (_, query) if door == Door::OscQuery => oscquery::answer(site, &program, path, query),
        (_, Some(query)) if oscquery::is_attribute(query) => {
            oscquery::answer(site, &program, path, Some(query))
        }
        ("/JSON", None) => json(&upstream::description(&site.settings, &program, local)),
        (_, None) if wants_json(head) => oscquery::answer(site, &program, path, None),
        ("", None) => page::document(&head.headers),
        (_, None) => upstream::get(&program, path),
        (_, Some(query)) => match query.strip_prefix("value=").filter(|value| !value.contains('&'))
        {
            Some(value) => {
                guard::admit_change(&head.headers)?;
                upstream::set(&program, path, &percent_decode_str(value).decode_utf8_lossy())
            }
            None => plain(StatusCode::NOT_FOUND, "The only query is ?value=NUMBER.\n"),
        },
    })
}

/// Upstream's routes and OSCQuery share their paths. A client that would also take text is an
/// existing one, and gets upstream's answer.
fn wants_json(head: &Parts) -> bool {
    let accepted = guard::text(&head.headers, "accept").unwrap_or_default();
    accepted.contains("application/json") && !accepted.contains("text/")
}

fn refused(refusal: Refusal) -> Response {
    plain(StatusCode::FORBIDDEN, format!("{refusal}\n"))
}

pub(super) fn plain(status: StatusCode, text: impl Into<String>) -> Response {
    (status, [(CONTENT_TYPE, "text/plain")], text.into()).into_response()
}

pub(super) fn json(value: &Value) -> Response {
    ([(CONTENT_TYPE, "application/json")], format!("{value}\n")).into_response()
}
