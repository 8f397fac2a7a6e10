//! Types that guard what they wrap: text that was checked once, and records that only their own
//! module can change.

/// Declares a newtype that `$parse` guards, in `FromStr` and in deserialization alike.
macro_rules! newtype {
    ($(#[$attribute:meta])* $name:ident, $error:ident($expected:literal), $parse:expr) => {
        #[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
        #[derive(serde::Serialize, serde::Deserialize)]
        #[serde(try_from = "String")]
        $(#[$attribute])*
        pub struct $name(String);

        impl $name {
            pub fn as_str(&self) -> &str {
                &self.0
            }
        }

        impl std::str::FromStr for $name {
            type Err = $error;

            fn from_str(text: &str) -> Result<Self, $error> {
                let parse: fn(&str) -> Option<String> = $parse;
                parse(text).map(Self).ok_or($error($expected))
            }
        }

        impl TryFrom<String> for $name {
            type Error = $error;

            fn try_from(text: String) -> Result<Self, $error> {
                text.parse()
            }
        }

        impl std::fmt::Display for $name {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                f.write_str(&self.0)
            }
        }
    };
}

/// Declares a record whose `$fields` anyone can read, and only its own transitions can change.
macro_rules! record {
    ($(#[$attribute:meta])* $name:ident($fields:ty)) => {
        $(#[$attribute])*
        #[derive(Debug, Clone, PartialEq, serde::Serialize, serde::Deserialize)]
        pub struct $name($fields);

        impl $name {
            pub fn into_fields(self) -> $fields {
                self.0
            }

            /// In any state, whatever the rules say.
            #[cfg(any(test, feature = "testing"))]
            pub fn unchecked(fields: $fields) -> Self {
                Self(fields)
            }
        }

        impl std::ops::Deref for $name {
            type Target = $fields;

            fn deref(&self) -> &$fields {
                &self.0
            }
        }
    };
}

pub(crate) use {newtype, record};
