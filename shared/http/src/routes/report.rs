//! The manager's report.

use axum::Json;
use axum::extract::State;
use axum::http::header;
use axum::response::{IntoResponse, Response};
use frontdesk_core::Desk;
use jiff::Timestamp;
use jiff::civil::Date;
use serde::Deserialize;
use utoipa::{IntoParams, ToSchema};

use crate::Problem;
use crate::extract::{Query, Verified, typed};
use crate::wire::report::Report;

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
pub(super) struct Period {
    /// The first day, in the company's zone. By default the period has 30 days.
    #[param(format = Date)]
    from: Option<String>,
    /// The last day, by default today.
    #[param(format = Date)]
    to: Option<String>,
    #[serde(default, deserialize_with = "typed::word")]
    #[param(inline)]
    format: Option<Format>,
}

#[derive(PartialEq, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
enum Format {
    Json,
    Csv,
}

/// Count conversations and tickets (staff)
///
/// Of those that began in the period, and that the caller may see.
#[utoipa::path(get, path = "/v1/report", tag = "desk", params(Period),
    responses((status = OK, description = "The report", content((Report = "application/json"), (String = "text/csv")))))]
pub(super) async fn get_report(
    State(desk): State<Desk>,
    Verified(caller): Verified,
    Query(period): Query<Period>,
) -> Result<Response, Problem> {
    let zone = desk.config().company.timezone.time_zone();
    let day = |name: &str, text: Option<String>| {
        let read = |text: &str| {
            let of_moment = text.parse::<Timestamp>().map(|at| zone.to_datetime(at).date());
            of_moment.or_else(|_| text.parse::<Date>())
        };
        let day = text.map(|text| read(text.trim())).transpose();
        day.map_err(|_| {
            Problem::malformed(format!("in the query, {name}: expected a date such as 2027-03-01"))
        })
    };
    let report =
        Report::from(desk.report(&caller, day("from", period.from)?, day("to", period.to)?).await?);
    if period.format != Some(Format::Csv) {
        return Ok(Json(report).into_response());
    }
    let headers = [
        (header::CONTENT_TYPE, "text/csv; charset=utf-8"),
        (header::CONTENT_DISPOSITION, "attachment; filename=report.csv"),
    ];
    Ok((headers, report.to_csv()).into_response())
}
