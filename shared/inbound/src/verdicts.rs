//! The verdicts that a receiving server leaves in a mail's headers.

use frontdesk_core::triage::Verdicts;
use mail_parser::Message;
use regex::Regex;

use crate::headers::{self, keyword};

pub(crate) fn claimed(head: &Message<'_>) -> Verdicts {
    let says = |name, wanted: &str| keyword(head, name).is_some_and(|value| value == wanted);
    Verdicts {
        spam: says("X-SES-Spam-Verdict", "fail")
            || says("X-Spam-Flag", "yes")
            || says("X-Spam-Status", "yes"),
        virus: says("X-SES-Virus-Verdict", "fail"),
        dmarc_passed: dmarc_passed(head).unwrap_or(false),
    }
}

/// Only the topmost result counts (RFC 8601): any below it may be the sender's own.
fn dmarc_passed(head: &Message<'_>) -> Option<bool> {
    // Comments and quoted strings can repeat what the sender said.
    pattern!(ASIDE: Regex = r#"\([^)]*\)|"[^"]*""#);
    let results = headers::values(head, "Authentication-Results").next()?.to_ascii_lowercase();
    let domain = format!("header.from={}", headers::from(head)?.domain());
    Some(ASIDE.replace_all(&results, " ").split(';').any(|result| {
        let mut words = result.split_whitespace();
        words.next() == Some("dmarc=pass") && words.any(|word| word == domain)
    }))
}
