//! Weighs a mail for each category that the request has a tool for.

use frontdesk_core::config::{Priority, SPAM};
use frontdesk_core::language::{clip, one_line};
use frontdesk_core::ports::ModelRequest;
use frontdesk_core::transcript::Event;
use serde_json::json;

use crate::next_move::NextMove;
use crate::phrases::Phrase;
use crate::routing::Router;
use crate::text::{Cue, Text};

const SUMMARY_LENGTH: usize = 240;

pub(crate) async fn assess(sorter: &Router, request: &ModelRequest) -> NextMove {
    let Some(Event::User { text }) = request.data.entries.last().map(|entry| &entry.event) else {
        return NextMove::default();
    };
    let (subject, body) = text.split_once("\n\n").unwrap_or((text, ""));
    // How the lines were wrapped must not matter.
    let (mail, language) = (Text::new(&one_line(text)), request.data.language);
    let verdict = sorter.judge(&mail).await;
    let best = verdict.best().0;
    let tools = request.tools.iter();
    let named = tools.filter_map(|tool| Some((&tool.name, tool.name.strip_prefix("assess_")?)));
    named.fold(NextMove::default(), |calls, (tool, category)| {
        let priority = priority(&mail, category);
        let action = match category {
            "support" => Phrase::ActSupport.text(language).to_owned(),
            "sales" => Phrase::ActSales.text(language).to_owned(),
            "hr" => Phrase::ActHr.text(language).to_owned(),
            SPAM => Phrase::ActSpam.text(language).to_owned(),
            other => Phrase::ActOther.fill(language, &[other]),
        };
        let first = matches!(priority, Priority::High | Priority::Urgent)
            .then(|| Phrase::ActUrgent.text(language).to_owned());
        let reason = if best == category { Phrase::MailFits } else { Phrase::MailDoesNotFit };
        let assessment = json!({
            "confidence": (f64::from(verdict.of(category)) * 100.0).round() / 100.0,
            "reason": reason.fill(language, &[best]),
            "priority": priority,
            "summary": summary(subject, body),
            "actions": first.into_iter().chain([action]).collect::<Vec<_>>(),
        });
        calls.and_call(tool, assessment)
    })
}

fn priority(mail: &Text, category: &str) -> Priority {
    let is_pressing = mail.has_any(&[Cue::Urgent, Cue::Sensitive]);
    let is_widespread = category == "support" && mail.has(Cue::Outage);
    match (is_pressing, is_widespread) {
        // Spam always calls itself urgent.
        _ if category == SPAM || mail.has(Cue::NotUrgent) => Priority::Low,
        _ if mail.has(Cue::Emergency) => Priority::Urgent,
        (true, true) => Priority::Urgent,
        (false, false) => Priority::Normal,
        _ => Priority::High,
    }
}

/// The subject, and the start of the text after its greeting.
fn summary(subject: &str, body: &str) -> String {
    let is_greeting = |line: &&str| {
        let line = Text::new(line);
        line.len() == 0
            || line.len() <= 8 && line.any_at(0, &[Cue::Greeting, Cue::Salutation]).is_some()
    };
    let opening =
        one_line(&body.lines().skip_while(is_greeting).take(20).collect::<Vec<_>>().join(" "));
    let parts: Vec<&str> =
        [subject.trim(), &opening].into_iter().filter(|part| !part.is_empty()).collect();
    clip(&parts.join(": "), SUMMARY_LENGTH)
}
