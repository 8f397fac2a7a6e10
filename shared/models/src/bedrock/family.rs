//! Which optional parts of a Converse request a model takes, told from its id.

/// An unknown model, such as an application inference profile, gets none of them.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(super) struct Family {
    /// It calls tools best at temperature 0. Claude 5.5 refuses any temperature.
    pub(super) greedy: bool,
    /// It thinks by default, as much as `outputConfig.effort` says.
    pub(super) effort: bool,
    pub(super) caching: bool,
    /// A tool result may carry `status`, and JSON instead of text.
    pub(super) rich_results: bool,
    /// It may ignore a tool whose schema has keys such as `additionalProperties` at its root.
    pub(super) bare_schemas: bool,
}

impl Family {
    pub(super) fn of(id: &str) -> Self {
        if id.contains("amazon.nova-") {
            return Self {
                greedy: true,
                effort: false,
                caching: true,
                rich_results: true,
                bare_schemas: true,
            };
        }
        let Some((_, name)) = id.split_once("anthropic.claude-") else { return Self::default() };
        // A date such as 20251001 does not fit a byte, so it is not taken for a version.
        let mut numbers = name.split('-').filter_map(|part| part.parse::<u8>().ok());
        let version = (numbers.next().unwrap_or(0), numbers.next().unwrap_or(0));
        Self {
            greedy: false,
            effort: version >= (5, 0),
            caching: version >= (3, 7),
            rich_results: true,
            bare_schemas: false,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn tell_effort_and_caching_from_the_id() {
        let profile = "arn:aws:bedrock:us-east-1:123456789012:inference-profile";
        for (id, effort, caching) in [
            ("global.anthropic.claude-sonnet-5-5", true, true),
            (&format!("{profile}/us.anthropic.claude-haiku-5-5"), true, true),
            ("eu.anthropic.claude-sonnet-5", true, true),
            ("us.anthropic.claude-opus-5", true, true),
            ("us.anthropic.claude-sonnet-4-6", false, true),
            ("us.anthropic.claude-haiku-4-5-20251001-v1:0", false, true),
            ("anthropic.claude-3-haiku-20240307-v1:0", false, false),
            ("global.amazon.nova-2-lite-v1:0", false, true),
            ("mistral.mistral-large-2407-v1:0", false, false),
        ] {
            let family = Family::of(id);
            assert_eq!((family.effort, family.caching), (effort, caching), "{id}");
        }
    }
}
