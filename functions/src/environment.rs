//! The variables that `template.yaml` sets. An empty one counts as not set.

use std::fmt::Display;
use std::str::FromStr;

use crate::Error;

pub(crate) fn optional(name: &str) -> Option<String> {
    std::env::var(name).ok().filter(|value| !value.is_empty())
}

pub(crate) fn required(name: &str) -> Result<String, Error> {
    optional(name).ok_or_else(|| format!("{name} is not set").into())
}

pub(crate) fn parsed<T: FromStr<Err: Display>>(name: &str) -> Result<Option<T>, Error> {
    let value = optional(name).map(|value| value.parse()).transpose();
    value.map_err(|error| format!("{name}: {error}").into())
}
