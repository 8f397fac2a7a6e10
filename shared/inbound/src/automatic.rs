//! Recognises mail that no person wrote to us, which must never be answered.

use frontdesk_core::language::fold;
use frontdesk_core::triage::Automatic;
use mail_parser::{Message, MimeHeaders};
use regex::Regex;

use crate::headers::{self, keyword};

pub(crate) fn kind(head: &Message<'_>) -> Option<Automatic> {
    // For programs that set no header. A bare "Out of office" may well be a person's question.
    pattern!(SUBJECT: Regex = concat!(
        r"^(?:automatic reply|auto[- ]?(?:reply|response)|out of office auto[- ]?reply",
        r"|tra loi tu dong|tu dong tra loi|phan hoi tu dong) ?:",
        r"|^(?:out of (?:the )?office|auto|vang mat):? (?:re: |\[(?:ticket|booking)-)",
    ));
    let has = |name| keyword(head, name).is_some();
    let precedence = keyword(head, "Precedence").unwrap_or_default();
    let report = head.content_type().and_then(|kind| kind.attribute("report-type"));
    let from = headers::values(head, "From").next().unwrap_or_default().to_ascii_lowercase();

    if report.is_some_and(|report| report.eq_ignore_ascii_case("delivery-status"))
        || has("X-Failed-Recipients")
        || from.contains("mailer-daemon")
    {
        Some(Automatic::Bounce)
    } else if keyword(head, "Auto-Submitted").is_some_and(|value| value != "no")
        || report.is_some()
        || has("X-Autoreply")
        || has("X-Autorespond")
        || precedence == "auto_reply"
        || SUBJECT.is_match(&fold(&headers::subject(head)))
    {
        Some(Automatic::AutoReply)
    } else if has("List-Id")
        || has("List-Unsubscribe")
        || matches!(&*precedence, "bulk" | "list" | "junk")
    {
        Some(Automatic::List)
    } else {
        // Last, because out-of-office replies have no return path either.
        (keyword(head, "Return-Path")? == "<>").then_some(Automatic::Bounce)
    }
}
