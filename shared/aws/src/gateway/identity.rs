//! Turns the claims that API Gateway has verified into a caller.

use std::collections::{BTreeMap, HashMap};

use base64::Engine;
use base64::prelude::BASE64_URL_SAFE_NO_PAD;
use frontdesk_core::views::Caller;
use serde_json::Value;

const STAFF: &str = "staff";

/// How the issuer's tokens name groups.
#[derive(Debug, Clone)]
pub struct Directory {
    pub groups_claim: String,
    /// The issuer's name for the group whose members are staff.
    pub staff_group: String,
}

impl Directory {
    /// `None` unless the claims name a user. `authorization` is the header they were read from.
    pub fn caller(
        &self,
        verified: &HashMap<String, String>,
        authorization: Option<&str>,
    ) -> Option<Caller> {
        let mut claims: BTreeMap<_, _> = verified.clone().into_iter().collect();
        let user = claims.remove("sub")?.parse().ok()?;
        // Entra has no `email_verified`. It says instead that the tenant owns the address's domain.
        let verified = claims.get("email_verified").or(claims.get("xms_edov"));
        if verified.is_none_or(|verified| !["true", "1"].contains(&&*verified.to_lowercase())) {
            claims.remove("email");
        }
        let mut groups = match claims.get(&self.groups_claim) {
            Some(flattened) => self.groups(flattened, authorization),
            None => Vec::new(),
        };
        let staff = groups.contains(&self.staff_group);
        groups.retain(|group| group != STAFF);
        groups.extend(staff.then(|| STAFF.to_owned()));
        Some(Caller { groups, claims, ..Caller::new(user) })
    }

    /// The gateway flattens a list to `[a b]`, so that a group "former staff" reads as two. The
    /// token says where the names end. It is believed only if it spells the verified text.
    fn groups(&self, flattened: &str, authorization: Option<&str>) -> Vec<String> {
        let Some(names) = flattened.strip_prefix('[').and_then(|rest| rest.strip_suffix(']'))
        else {
            return vec![flattened.to_owned()];
        };
        authorization
            .and_then(|header| self.groups_in_token(header))
            .filter(|groups| groups.join(" ") == names)
            .unwrap_or_else(|| names.split_whitespace().map(str::to_owned).collect())
    }

    fn groups_in_token(&self, authorization: &str) -> Option<Vec<String>> {
        let payload = authorization.split('.').nth(1)?.trim_end_matches('=');
        let claims: Value =
            serde_json::from_slice(&BASE64_URL_SAFE_NO_PAD.decode(payload).ok()?).ok()?;
        serde_json::from_value(claims.get(&self.groups_claim)?.clone()).ok()
    }
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;

    fn caller(staff_group: &str, claims: &[(&str, &str)], in_token: &[&str]) -> Option<Caller> {
        let directory =
            Directory { groups_claim: "groups".into(), staff_group: staff_group.into() };
        let claims = claims.iter().map(|(name, value)| (name.to_string(), value.to_string()));
        let payload = BASE64_URL_SAFE_NO_PAD.encode(json!({"groups": in_token}).to_string());
        directory.caller(&claims.collect(), Some(&format!("Bearer header.{payload}.signature")))
    }

    #[test]
    fn staff_are_the_members_of_exactly_the_configured_group() {
        for (staff_group, flattened, in_token, expected) in [
            ("staff", "[sales staff]", &["sales", "staff"][..], true),
            ("staff", "staff", &[], true),
            ("staff", "[]", &[], false),
            ("staff", "[staffing]", &["staffing"], false),
            ("staff", "[former staff]", &["former staff"], false),
            ("staff", "[sales]", &["staff"], false),
            ("Help Desk", "[Sales Help Desk]", &["Sales", "Help Desk"], true),
            ("Help Desk", "[staff]", &["staff"], false),
        ] {
            let caller = caller(staff_group, &[("sub", "an"), ("groups", flattened)], in_token);
            assert_eq!(caller.unwrap().is_staff(), expected, "{staff_group} in {flattened}");
        }
    }

    #[test]
    fn an_email_counts_only_once_it_is_verified() {
        for (claim, verified, expected) in [
            ("email_verified", "true", true),
            ("email_verified", "false", false),
            ("email_verified", "", false),
            ("xms_edov", "true", true),
            ("xms_edov", "1", true),
            ("xms_edov", "false", false),
            ("verified", "true", false),
        ] {
            let claims = [("sub", "an"), ("email", "an@example.com"), (claim, verified)];
            let caller = caller("staff", &claims, &[]).unwrap();
            assert_eq!(caller.claims.contains_key("email"), expected);
        }
    }

    #[test]
    fn claims_without_a_subject_name_no_one() {
        assert_eq!(caller("staff", &[("groups", "[staff]")], &["staff"]), None);
        assert_eq!(caller("staff", &[("sub", "")], &[]), None);
    }
}
