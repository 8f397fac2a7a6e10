//! The JSON that clients send and receive, and its conversion to and from the engine's types.
//! Doc comments here are the OpenAPI document's descriptions.

pub(crate) mod account;
pub(crate) mod approval;
pub(crate) mod article;
pub(crate) mod attachment;
pub(crate) mod booking;
pub(crate) mod chat;
pub(crate) mod conversation;
mod list;
pub(crate) mod mail;
pub(crate) mod queue;
pub(crate) mod report;
pub(crate) mod review;
pub(crate) mod ticket;
pub(crate) mod turn;
pub(crate) mod work;

use frontdesk_core::contact::{Contact, Zone};
use jiff::Timestamp;
use serde::Serialize;
use utoipa::ToSchema;

pub(crate) use self::list::{List, Paging};

/// An RFC 3339 time.
#[derive(Serialize, ToSchema)]
#[schema(value_type = String, format = DateTime)]
struct Time(String);

impl Time {
    /// As the clocks in `zone` show it, with their offset.
    fn in_zone(time: Timestamp, zone: &Zone) -> Self {
        Self(time.display_with_offset(zone.time_zone().to_offset(time)).to_string())
    }
}

impl From<Timestamp> for Time {
    /// Always with milliseconds, so that these also sort as text.
    fn from(time: Timestamp) -> Self {
        Self(format!("{time:.3}"))
    }
}

/// The person that a ticket or booking is for.
#[derive(Serialize, ToSchema)]
struct Customer {
    customer_name: Option<String>,
    customer_phone: Option<String>,
    email: Option<String>,
}

impl From<Contact> for Customer {
    fn from(contact: Contact) -> Self {
        Self {
            customer_name: text(contact.name),
            customer_phone: text(contact.phone),
            email: text(contact.email),
        }
    }
}

fn each<T>(items: impl IntoIterator<Item: Into<T>>) -> Vec<T> {
    items.into_iter().map(Into::into).collect()
}

fn text(value: Option<impl ToString>) -> Option<String> {
    value.map(|value| value.to_string())
}

fn texts(values: &[impl ToString]) -> Vec<String> {
    values.iter().map(ToString::to_string).collect()
}

/// Declares the wire's copy of one of the engine's plain enums, with conversions both ways. A new
/// or renamed variant in the engine is then a compile error here, and never a silent API change.
macro_rules! mirror {
    ($(#[$meta:meta])* $name:ident = $engine:ty { $($(#[$each:meta])* $variant:ident),+ $(,)? }) => {
        #[derive(Clone, Copy, serde::Serialize, serde::Deserialize, utoipa::ToSchema)]
        $(#[$meta])*
        pub(crate) enum $name {
            $($(#[$each])* $variant),+
        }

        impl From<$engine> for $name {
            fn from(value: $engine) -> Self {
                match value {
                    $(<$engine>::$variant => Self::$variant),+
                }
            }
        }

        impl From<$name> for $engine {
            fn from(value: $name) -> Self {
                match value {
                    $($name::$variant => Self::$variant),+
                }
            }
        }
    };
}
use mirror;
