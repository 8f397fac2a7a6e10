//! What a mail says, apart from its layout.

use frontdesk_core::bookings::{Booking, BookingStatus};
use frontdesk_core::config::Priority;
use frontdesk_core::language::{one_line, tidy};
use frontdesk_core::notices::{Change, Notice, Record};
use frontdesk_core::tickets::{Ticket, TicketStatus};
use jiff::tz::TimeZone;
use jiff::{Timestamp, ZonedDateTime};

use crate::wording::{News, Wording};

pub(crate) struct Content {
    pub language: &'static str,
    pub company: String,
    pub id: String,
    pub news: &'static News,
    pub canceled: bool,
    pub greeting: String,
    pub comment: Option<Row>,
    /// On one line. Empty for a discreet ticket.
    pub title: String,
    pub rows: Vec<Row>,
    pub link: Option<String>,
    pub footer: String,
}

pub(crate) struct Row {
    pub label: &'static str,
    pub text: String,
}

impl Content {
    pub(crate) fn of(notice: &Notice, page: Option<&str>) -> Self {
        let words = Wording::of(notice.language);
        let zone = TimeZone::get(&notice.timezone).unwrap_or(TimeZone::UTC);
        let writer = Writer { words, zone };
        let (news, title, contact, mut rows) = match &notice.record {
            Record::Ticket(ticket) => {
                let news = writer.ticket_news(&notice.change, ticket);
                (news, &ticket.content, &ticket.contact, writer.ticket_rows(ticket))
            }
            Record::Booking(booking) => {
                let news = match notice.change {
                    Change::Created => &words.booking.created,
                    Change::Canceled => &words.booking.canceled,
                    _ => &words.booking.updated,
                };
                (news, &booking.reason, &booking.contact, writer.booking_rows(booking))
            }
        };
        rows.push(row(&words.labels.name, contact.name.as_ref()));
        rows.push(row(&words.labels.phone, contact.phone.as_ref()));
        let comment = match &notice.change {
            Change::Worked { comment, .. } => comment.as_ref(),
            Change::Replied(text) => Some(text),
            _ => None,
        };
        let for_team = notice.change.is_for_team();
        let footer = if for_team { &words.team_footer } else { &words.footer };
        let (company, id) = (tidy_line(&notice.company), notice.record.id());
        Self {
            language: &words.code,
            id: id.to_owned(),
            news,
            canceled: match &notice.record {
                Record::Ticket(ticket) => {
                    ticket.status == TicketStatus::Canceled && !ticket.is_discreet()
                }
                Record::Booking(booking) => booking.status == BookingStatus::Canceled,
            },
            greeting: match contact.name.as_ref().filter(|_| !for_team) {
                Some(name) => words.greeting_by_name.replace("{name}", name.as_str()),
                None => words.greeting.clone(),
            },
            comment: row(&words.labels.comment, comment),
            title: tidy_line(title),
            rows: rows.into_iter().flatten().collect(),
            link: page.zip(place(notice)).map(|(page, place)| format!("{page}#/{place}")),
            footer: footer.replace("{id}", id).replace("{company}", &company),
            company,
        }
    }
}

/// Where on the page to read on, and to answer.
fn place(notice: &Notice) -> Option<String> {
    let Record::Ticket(ticket) = &notice.record else { return None };
    match &ticket.conversation {
        _ if notice.change.is_for_team() => {
            Some(format!("staff/tickets/{}/{}", ticket.status, ticket.id))
        }
        Some(conversation) => Some(format!("chat/{conversation}")),
        None => Some(format!("requests/{}", ticket.id)),
    }
}

/// Puts a record into one language and time zone.
struct Writer {
    words: &'static Wording,
    zone: TimeZone,
}

impl Writer {
    fn ticket_news(&self, change: &Change, ticket: &Ticket) -> &'static News {
        let news = &self.words.ticket;
        match (change, ticket.status) {
            (Change::Overdue, _) => &news.overdue,
            (Change::NewWork, _) if ticket.conversation.is_some() => &news.handed_over,
            (Change::NewWork, _) => &news.for_team,
            (Change::SecretRemoved { opened: true }, _) => &news.created_with_secret,
            (Change::SecretRemoved { opened: false }, _) => &news.commented_with_secret,
            _ if ticket.is_discreet() => &news.discreet,
            (Change::Replied(_), _) => &news.replied,
            (Change::Created, _) => &news.created,
            (Change::Canceled, _) | (_, TicketStatus::Canceled) => &news.canceled,
            (Change::Worked { .. }, TicketStatus::Finished) => &news.finished,
            (Change::Worked { status_changed: true, .. }, _) => &news.resolving,
            (Change::Worked { comment: Some(_), .. }, _) => &news.commented,
            (Change::Updated | Change::Worked { .. }, _) => &news.updated,
        }
    }

    fn ticket_rows(&self, ticket: &Ticket) -> Vec<Option<Row>> {
        if ticket.is_discreet() {
            return Vec::new();
        }
        let Wording { labels, statuses, priorities, .. } = self.words;
        let status = match ticket.status {
            TicketStatus::Pending => &statuses.pending,
            TicketStatus::Resolving => &statuses.resolving,
            TicketStatus::Finished => &statuses.finished,
            TicketStatus::Canceled => &statuses.canceled,
        };
        let priority = match ticket.priority {
            Priority::Low => &priorities.low,
            Priority::Normal => &priorities.normal,
            Priority::High => &priorities.high,
            Priority::Urgent => &priorities.urgent,
        };
        let opened = self.local(ticket.created_at);
        let opened = format!("{}\n{}", self.moment(&opened), self.zone_at(&opened));
        // A handover's description is a transcript, which is never mailed.
        let description = Some(&ticket.description)
            .filter(|text| **text != ticket.content && ticket.conversation.is_none());
        vec![
            row(&labels.description, description),
            row(&labels.status, Some(status)),
            row(&labels.priority, Some(priority)),
            row(&labels.opened, Some(opened)),
            row(&labels.due, ticket.due_at.map(|due| self.moment(&self.local(due)))),
        ]
    }

    fn booking_rows(&self, booking: &Booking) -> Vec<Option<Row>> {
        let Wording { labels, statuses, .. } = self.words;
        let status = match booking.status {
            BookingStatus::Scheduled => &statuses.scheduled,
            BookingStatus::Finished => &statuses.finished,
            BookingStatus::Canceled => &statuses.canceled,
        };
        vec![
            row(&labels.when, Some(self.period(booking.start, booking.end))),
            row(&labels.room, Some(&booking.room_name)),
            row(&labels.attendees, booking.attendees),
            row(&labels.note, booking.note.as_ref()),
            row(&labels.status, Some(status)),
        ]
    }

    fn period(&self, start: Timestamp, end: Timestamp) -> String {
        let (start, end) = (self.local(start), self.local(end));
        let (from, until) = (self.moment(&start), self.moment(&end));
        let zone = self.zone_at(&start);
        if start.offset() != end.offset() {
            // The clocks change during the booking.
            format!("{from} ({zone}) –\n{until} ({})", self.zone_at(&end))
        } else if start.date() != end.date() {
            format!("{from} –\n{until}\n{zone}")
        } else {
            format!("{from}–{}\n{zone}", end.strftime("%H:%M"))
        }
    }

    fn local(&self, time: Timestamp) -> ZonedDateTime {
        time.to_zoned_datetime(self.zone.clone())
    }

    fn moment(&self, time: &ZonedDateTime) -> String {
        let weekday = &self.words.weekdays[time.weekday().to_monday_zero_offset() as usize];
        format!("{weekday}, {}, {}", time.strftime(&self.words.date), time.strftime("%H:%M"))
    }

    fn zone_at(&self, time: &ZonedDateTime) -> String {
        match self.zone.iana_name() {
            None | Some("UTC") => "UTC".into(),
            Some(name) => format!("{}, UTC{}", name.replace('_', " "), time.strftime("%:z")),
        }
    }
}

/// `None` if there is nothing to show.
fn row(label: &'static str, value: Option<impl ToString>) -> Option<Row> {
    let text = tidy(&value?.to_string());
    (!text.is_empty()).then_some(Row { label, text })
}

pub(crate) fn tidy_line(text: &str) -> String {
    one_line(&tidy(text))
}
