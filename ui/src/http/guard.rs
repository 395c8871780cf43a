//! Keeps other sites' pages out.
//!
//! A page in the musician's browser can send requests to loopback, and upstream's routes change
//! values on a plain GET. It can also make its own name lead to this machine, and then read the
//! replies. So a request must name this machine, and must not come from another site.

use std::net::IpAddr;

use axum::http::HeaderMap;

use super::Settings;

/// Why a request is refused.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub(super) enum Refusal {
    #[error("The Host header does not name this machine. Use its address, or localhost.")]
    ForeignHost,
    #[error("Requests from another site's page are refused. Type the address into the browser.")]
    ForeignPage,
    #[error("A browser on another machine can change values only through the control page.")]
    UnknownPage,
}

/// `local` is the address that the connection came to.
pub(super) fn admit(
    headers: &HeaderMap,
    settings: &Settings,
    local: IpAddr,
) -> Result<(), Refusal> {
    // Browsers always send a Host; old scripts may not.
    if !all(headers, "host", |host| is_own(host, settings, local)) {
        return Err(Refusal::ForeignHost);
    }
    let host = text(headers, "host");
    let is_own_page = |url: &str| {
        let authority = url.strip_prefix("http://").and_then(|rest| rest.split('/').next());
        authority.zip(host).is_some_and(|(authority, host)| authority.eq_ignore_ascii_case(host))
    };
    // Android names the app that has opened a link, such as a QR code reader.
    let is_phone_app = |url: &str| url.starts_with("android-app://");
    let is_same_site = all(headers, "origin", is_own_page)
        && all(headers, "referer", |url| is_own_page(url) || is_phone_app(url))
        && all(headers, "sec-fetch-site", |site| ["same-origin", "none"].contains(&site));
    if is_same_site { Ok(()) } else { Err(Refusal::ForeignPage) }
}

/// For an admitted request that changes something. Over plain HTTP, browsers say where a request
/// comes from only to loopback; to other addresses a page can hide it, so silence will not do.
pub(super) fn admit_change(headers: &HeaderMap) -> Result<(), Refusal> {
    // PowerShell calls itself Mozilla too, but asks for no language.
    let is_browser = text(headers, "user-agent").is_some_and(|agent| agent.starts_with("Mozilla/"))
        && headers.contains_key("accept-language");
    let tells_origin =
        ["sec-fetch-site", "origin", "referer"].iter().any(|name| headers.contains_key(*name));
    if is_browser && !tells_origin { Err(Refusal::UnknownPage) } else { Ok(()) }
}

pub(super) fn text<'a>(headers: &'a HeaderMap, name: &str) -> Option<&'a str> {
    headers.get(name)?.to_str().ok()
}

fn all(headers: &HeaderMap, name: &str, test: impl Fn(&str) -> bool) -> bool {
    headers.get_all(name).iter().all(|value| value.to_str().is_ok_and(&test))
}

/// The port is not compared, since a tunnel may change it.
fn is_own(host: &str, settings: &Settings, local: IpAddr) -> bool {
    let name = match host.rsplit_once(':') {
        Some((name, port)) if port.bytes().all(|byte| byte.is_ascii_digit()) => name,
        _ => host,
    };
    if let Ok(address) = name.trim_matches(['[', ']']).parse::<IpAddr>() {
        return address == local
            || address.is_loopback()
            || settings.bind.addresses().contains(&address);
    }
    let (name, own) =
        (name.trim_end_matches('.').to_lowercase(), settings.host_name.to_lowercase());
    let short = own.split('.').next().unwrap_or_default();
    let is_machine = name == own || name.strip_suffix(".local").unwrap_or(&name) == short;
    name == "localhost" || is_machine && !settings.bind.is_loopback()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_open_server_answers_to_its_own_address_and_name() {
        let settings = |bind: &str| Settings {
            name: "app".into(),
            bind: bind.parse().unwrap(),
            port: 80,
            oscquery_port: None,
            osc_port: None,
            host_name: "Stage.example".into(),
        };
        let local = IpAddr::from([192, 0, 2, 1]);
        for host in
            ["192.0.2.1:80", "stage", "stage.local:80", "STAGE.example.", "[::1]:80", "[::1]"]
        {
            assert!(is_own(host, &settings("0.0.0.0"), local), "{host}");
        }
        for host in
            ["192.0.2.2", "stage.example.org", "localhost.example", "localhost:80@a.example", ""]
        {
            assert!(!is_own(host, &settings("0.0.0.0"), local), "{host}");
        }
        assert!(!is_own("stage", &settings("localhost"), IpAddr::from([127, 0, 0, 1])));
    }
}
