//! The sentences that code says, from `assets/phrases.*.toml`.

use std::fmt::Display;
use std::sync::LazyLock;

use jiff::ZonedDateTime;
use serde::Deserialize;

use super::Language;

#[derive(Deserialize)]
pub(crate) struct Phrase(String);

impl Phrase {
    pub(crate) fn text(&self) -> &str {
        &self.0
    }

    /// Fills each `{name}` in one pass, so braces in a value stay as they are.
    pub(crate) fn fill(&self, values: &[(&str, &dyn Display)]) -> String {
        let mut parts = self.0.split('{');
        let mut text = parts.next().unwrap_or_default().to_owned();
        for part in parts {
            let (name, rest) = part.split_once('}').unwrap_or(("", part));
            let value = values.iter().find(|(given, _)| *given == name);
            debug_assert!(value.is_some(), "no value for {{{name}}}");
            text.extend(value.map(|(_, value)| value.to_string()));
            text.push_str(rest);
        }
        text
    }

    /// One of a comma-separated list.
    pub(crate) fn nth(&self, index: usize) -> &str {
        self.0.split(',').nth(index).unwrap_or_default()
    }
}

macro_rules! phrases {
    ($($name:ident),* $(,)?) => {
        #[derive(Deserialize)]
        #[serde(deny_unknown_fields)]
        pub(crate) struct Phrases {
            $(pub(crate) $name: Phrase,)*
        }
    };
}

phrases! {
    weekdays, date_format, confirm, confirm_again, same_card, one_by_one, left_out, general_steps, declined, expired, no_longer_pending, refused,
    task_done, task_dropped, not_understood, failed, failed_after_write, limit_reached, blocked,
    keyword_only, web_unavailable, web_unavailable_uncited, handed_over, handed_back,
    handover_title, handover_description, handover_failing, handover_dead_end, nothing,
    handover_resumed, emergency, emergency_unknown, report_offered, report_declined, report_title,
    send_report, readers_team, readers_all, no_confidential_team, label_readers, label_message,
    label_summary, label_team, own_address_only, secret_removed, redacted, restricted_reply,
    restricted_steps,
    cannot_see, comment_ticket, follow_up_ticket, label_attachments, label_already_open, already_open,
    answer_due, may_reopen, ticket_commented, ticket_followed_up,
    create_ticket, update_ticket, cancel_ticket, book_room, update_booking, cancel_booking,
    label_title, label_description, label_priority, label_name, label_phone, label_email,
    label_reason, label_time, label_room, label_attendees, label_note, priorities, ticket_statuses,
    booking_statuses, ticket_created, ticket_updated, ticket_canceled, ticket_summary,
    booking_created, booking_updated, booking_canceled, booking_summary, room_summary, rooms,
    no_rooms, rooms_free, rooms_none_free, other_times, invalid_arguments, unknown_tool, not_run,
    too_many_writes, search_unavailable, ticket_not_found, booking_not_found, closed,
    nothing_to_change, email_not_given, time_in_past, time_does_not_exist, bad_duration,
    unknown_room, room_too_small, any_room, room_taken, service_unavailable, carried_out, not_sent,
    outcome_unknown, waits_for_staff, back_to_staff, staff_approved, staff_rejected,
    staff_found_done, staff_found_not_done, stage_stopped, mail_spam, mail_virus, mail_automatic,
    mail_rule, mail_unreadable, mail_unsorted, mail_no_subject, mail_attachments,
    approve, decline, card_closed, helpful, not_helpful, rated, sources, from_staff, files_on_page,
    open_page, ticket_news, answer_here, if_meant_for_me, team_new, team_overdue, outsider,
    link_offer, link_account, linked, unlinked, new_chat, too_long, too_many, files_refused, greeting,
}

const ENGLISH: &str = include_str!("../../assets/phrases.en.toml");
const VIETNAMESE: &str = include_str!("../../assets/phrases.vi.toml");

impl Phrases {
    pub(crate) fn of(language: Language) -> &'static Self {
        #[expect(
            clippy::expect_used,
            reason = "the files are part of the build, and a test reads them"
        )]
        fn read(file: &str) -> Phrases {
            toml::from_str(file).expect("the phrase file is complete")
        }
        static EN: LazyLock<Phrases> = LazyLock::new(|| read(ENGLISH));
        static VI: LazyLock<Phrases> = LazyLock::new(|| read(VIETNAMESE));
        match language {
            Language::English => &EN,
            Language::Vietnamese => &VI,
        }
    }

    /// "Tue 22 Dec 2026, 15:00".
    pub(crate) fn moment(&self, at: &ZonedDateTime) -> String {
        let weekday = self.weekdays.nth(at.weekday().to_monday_zero_offset().unsigned_abs().into());
        format!("{weekday} {}, {}", at.strftime(self.date_format.text()), at.strftime("%H:%M"))
    }

    /// "Tue 22 Dec 2026, 15:00–16:00 (Europe/Berlin)".
    pub(crate) fn period(&self, start: &ZonedDateTime, end: &ZonedDateTime) -> String {
        let until = match start.date() == end.date() {
            true => end.strftime("%H:%M").to_string(),
            false => self.moment(end),
        };
        format!(
            "{}–{until} ({})",
            self.moment(start),
            start.time_zone().iana_name().unwrap_or("UTC")
        )
    }
}

#[cfg(test)]
mod tests {
    use std::collections::{BTreeMap, BTreeSet};

    use super::*;

    #[test]
    fn both_languages_fill_in_the_same_values() {
        let names = |file: &str| -> BTreeMap<String, BTreeSet<String>> {
            let phrases: BTreeMap<String, String> = toml::from_str(file).unwrap();
            let inside =
                |text: &str| text.split(['{', '}']).skip(1).step_by(2).map(String::from).collect();
            phrases.into_iter().map(|(key, text)| (key, inside(&text))).collect()
        };
        assert_eq!(names(ENGLISH), names(VIETNAMESE));
    }

    #[test]
    fn braces_in_a_value_stay_text() {
        let values: [(&str, &dyn Display); 3] =
            [("id", &"{title}"), ("status", &"x"), ("title", &"{id}")];
        assert_eq!(
            Phrases::of(Language::Vietnamese).ticket_summary.fill(&values),
            "{title} (x): {id}"
        );
    }
}
