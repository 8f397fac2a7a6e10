//! Field readers for values as people and forms send them. A blank value counts as absent.

use std::fmt::Display;
use std::str::FromStr;

use frontdesk_core::language::tidy;
use serde::de::{DeserializeOwned, Error, IntoDeserializer};
use serde::{Deserialize, Deserializer};

fn filled<'de, D: Deserializer<'de>>(input: D) -> Result<Option<String>, D::Error> {
    let text = Option::<String>::deserialize(input)?;
    Ok(text.map(|text| tidy(&text)).filter(|text| !text.is_empty()))
}

/// A value that parses from text.
pub(crate) fn parsed<'de, D, T>(input: D) -> Result<Option<T>, D::Error>
where
    D: Deserializer<'de>,
    T: FromStr<Err: Display>,
{
    filled(input)?.map(|text| text.parse().map_err(D::Error::custom)).transpose()
}

/// The same for a field that null or a blank takes away. Only an absent one is `None`.
pub(crate) fn settable<'de, D, T>(input: D) -> Result<Option<Option<T>>, D::Error>
where
    D: Deserializer<'de>,
    T: FromStr<Err: Display>,
{
    parsed(input).map(Some)
}

/// One of an enum's words, in any letter case. The enum must accept them in lower case.
pub(crate) fn word<'de, D, T>(input: D) -> Result<Option<T>, D::Error>
where
    D: Deserializer<'de>,
    T: DeserializeOwned,
{
    filled(input)?.map(|text| T::deserialize(text.to_lowercase().into_deserializer())).transpose()
}

/// A switch in a query string. Python writes `True`, and shell scripts `1`.
pub(crate) fn switch<'de, D: Deserializer<'de>>(input: D) -> Result<bool, D::Error> {
    match filled(input)?.map(|text| text.to_lowercase()).as_deref() {
        Some("true" | "1") => Ok(true),
        Some("false" | "0") | None => Ok(false),
        Some(_) => Err(D::Error::custom("expected true or false")),
    }
}
