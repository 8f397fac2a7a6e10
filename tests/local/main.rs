//! The local program, tested through its HTTP API and its command line.
//! Build it first: `cargo build -p frontdesk && cargo test -p frontdesk-tests`.

#![expect(clippy::unwrap_used, reason = "a story fails its test by panicking")]

mod answers;
mod attachments;
mod awkward_tools;
mod bad_requests;
mod bookings;
mod chat_command;
mod commands;
mod confidential;
mod configuration;
mod confirmation;
mod crashes;
mod dialog;
mod doctor;
mod documents;
mod every_route;
mod handover;
mod learning;
mod limits;
mod local_access;
mod logs;
mod outages;
mod ownership;
mod personal_data;
mod protocol;
mod queue;
mod restart;
mod secrets;
mod specialists;
mod staff;
mod streaming;
mod teams;
mod thread;
mod tickets;
mod triage;
mod unruly_models;

/// A name, an email or none, and whether the user wants to confirm writes.
const KINDS_OF_USER: [(&str, Option<&str>, bool); 4] = [
    ("an", Some("an@example.com"), true),
    ("binh", Some("binh@example.com"), false),
    ("chi", None, true),
    ("dung", None, false),
];

/// For [`frontdesk_tests::Builder::config`].
const TEAMS: &str = r#"
    [teams]
    it.description = "Computers and accounts"
    facilities.description = "The building"
    hr = { description = "Pay, contracts, conduct", confidential = true, email = "hr@example.com" }
"#;

/// One whose sender's domain vouches for it.
fn raw_mail(from: &str, subject: &str, text: &str) -> String {
    format!(
        "Authentication-Results: mx.example.com; dmarc=pass header.from=example.com\r\nFrom: {from}\r\n\
         Subject: {subject}\r\n\r\n{text}\r\n"
    )
}

/// Requests that both the offline model and the loopback Converse server understand.
mod ask {
    pub(crate) const TICKET: &str = "Please open a ticket: my monitor flickers all day";
    pub(crate) const ROOM: &str = "Book the Orchid room tomorrow at 3pm for the budget review";
    pub(crate) const LEAVE: &str = "How many days of annual leave do I get?";
    pub(crate) const VPN: &str = "My VPN keeps disconnecting";
    pub(crate) const PERSON: &str = "I want to talk to a person";
}
