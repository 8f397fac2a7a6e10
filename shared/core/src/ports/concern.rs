//! How grave a message is, as a model or the classifier reads it.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

// In rising order. Only the last three are offered to a model.
#[derive(
    Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize, JsonSchema,
)]
#[serde(rename_all = "snake_case")]
pub enum Concern {
    #[default]
    #[schemars(skip)]
    None,
    // Too faint to act on, but enough to keep the text from those who need not read it.
    #[schemars(skip)]
    Possible,
    Report,
    Danger,
    Threat,
}

impl Concern {
    pub fn needs_person(self) -> bool {
        self >= Self::Report
    }

    /// Whether it is about what people do, rather than a fire or an accident.
    pub(crate) fn is_sensitive(self) -> bool {
        matches!(self, Self::Report | Self::Threat)
    }

    /// Of two readings of one matter. Danger in a report is a threat.
    pub fn and(self, other: Self) -> Self {
        match self.max(other) {
            Self::Danger if self.min(other) == Self::Report => Self::Threat,
            graver => graver,
        }
    }
}
