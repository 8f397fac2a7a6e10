//! Which ticket a reply joins, who may add to it, and that no word of it is lost.

use frontdesk_core::testing::{employee, staff};
use frontdesk_core::tickets::Ticket;
use frontdesk_core::triage::Filing;
use frontdesk_core::views::TicketWork;
use proptest::prelude::*;
use proptest::sample::select;

use crate::filing::{DMARC, Mailroom};

const FIRST: &str = "Subject: Screen flickers\nMessage-ID: <one@example.com>\nCc: chi@example.com";
const REPLY: &str = "Subject: Re: Screen flickers\nIn-Reply-To: <one@example.com>";
const QUOTED: &str = "________________________________\nFrom: Desk <desk@example.com>\n\
    Sent: 5 January 2027 10:00\nTo: An Le <an@example.com>\nSubject: Screen flickers\n\n";

fn from(name: &str, headers: &str, text: &str) -> String {
    format!(
        "{DMARC}\nFrom: {name} Le <{name}@example.com>\nTo: desk@example.com\n{headers}\n\n{text}"
    )
}

async fn with_ticket(text: &str) -> (Mailroom, Ticket) {
    let room = Mailroom::new();
    let ticket = room.receive(from("an", FIRST, text)).await.ticket;
    (room, ticket)
}

#[tokio::test]
async fn a_reply_finds_its_ticket_by_any_mail_of_the_thread() {
    let (room, ticket) = with_ticket("It flickers.").await;
    let id = &ticket.id;
    for headers in [
        format!("{REPLY}\nMessage-ID: <two@example.com>"),
        "Subject: more\nReferences: <lost@example.com>\n <two@example.com>".into(),
        format!("Subject: and\nIn-Reply-To: <{id}.1@example.com>"),
        format!("Subject: AW: [{id}] Opened"),
    ] {
        let filed = room.receive(from("an", &headers, "The cable too.")).await;
        assert_eq!((filed.filing, &filed.ticket.id), (Filing::Commented, id), "{headers}");
    }
    let unrelated = room.receive(from("an", "Subject: Re: Screen flickers", "Another.")).await;
    assert_eq!(unrelated.filing, Filing::Opened);
}

#[tokio::test]
async fn only_the_requester_and_those_whom_they_copied_can_add() {
    let (room, _) = with_ticket("It flickers.").await;
    let filing = async |raw: String| room.receive(raw).await.filing;
    let with_dung = format!("{REPLY}\nCc: dung@example.com");

    let approved = room.whole(&room.receive(from("chi", &with_dung, "Approved.")).await).await;
    assert_eq!(approved.comments[0].from, Some("chi@example.com".parse().unwrap()));
    assert_eq!(filing(from("dung", REPLY, "Me too.")).await, Filing::Opened);
    assert_eq!(
        filing(from("chi", REPLY, "Forged.").replace("=pass", "=fail")).await,
        Filing::Opened
    );
    assert_eq!(filing(from("an", &with_dung, "Adding Dung.")).await, Filing::Commented);
    assert_eq!(filing(from("dung", REPLY, "Thanks.")).await, Filing::Commented);
}

#[tokio::test]
async fn only_the_requester_can_add_to_a_confidential_ticket() {
    let (room, ticket) = with_ticket("My lead keeps harassing me.").await;
    assert!(ticket.confidential);
    let copied = room.receive(from("chi", REPLY, "I saw it.")).await;
    assert!(copied.filing == Filing::Opened && copied.ticket.confidential);
    assert_eq!(room.receive(from("an", REPLY, "Again today.")).await.filing, Filing::Commented);
}

#[tokio::test]
async fn a_report_in_the_folded_part_stays_off_an_open_ticket() {
    let (room, _) = with_ticket("It flickers.").await;
    let filed =
        room.receive(from("an", REPLY, &format!("Fixed.\n\n{QUOTED}He harasses me."))).await;
    assert!(filed.filing == Filing::Opened && filed.ticket.confidential);
}

#[tokio::test]
async fn answers_within_or_below_an_unmarked_quote_are_shown() {
    let (room, ticket) = with_ticket("It flickers.").await;
    let asked = "Which model is it?\nSince when does it flicker?";
    let work = TicketWork { comment: Some(asked.into()), ..TicketWork::default() };
    room.app.desk.work_ticket(&staff(), &ticket.id, work).await.unwrap();
    for (top, quote, is_shown) in [
        ("", "Which model is it?\n\nA P2422", true),
        ("See my notes in red.", "Model? P2422", true),
        ("Here you go.", "Model? [An] P2422", true),
        ("Here you go.", "Which model is it? P2422\nSince when does it flicker? Monday", true),
        ("Here you go.", &format!("{asked}\nP2422"), false),
    ] {
        let filed = room.receive(from("an", REPLY, &format!("{top}\n\n{QUOTED}{quote}"))).await;
        let comment = room.whole(&filed).await.comments.pop().unwrap();
        assert_eq!(
            (filed.filing, comment.text.contains("P2422")),
            (Filing::Commented, is_shown),
            "{quote}"
        );
    }
}

#[tokio::test]
async fn redacting_a_comment_or_erasing_its_ticket_removes_its_whole_mail() {
    let (room, ticket) = with_ticket("It flickers.").await;
    for word in ["Redacted", "Erased"] {
        room.receive(from("an", REPLY, &format!("Done.\n\n{QUOTED}{word} words"))).await;
    }
    let is_stored = |words| room.store.items().iter().any(|item| item.body.contains(words));
    assert!(is_stored("Redacted words"));
    room.app.desk.redact_comment(&staff(), &ticket.id, 0).await.unwrap();
    assert!(!is_stored("Redacted words") && is_stored("Erased words"));

    let mut an = employee("an");
    an.claims.insert("email".into(), "an@example.com".into());
    room.app.desk.erase(&an).await.unwrap();
    assert!(!is_stored("Erased words"));
}

const PIECES: &[&str] = &[
    "\n",
    "\n\n",
    "\n> ",
    "\n-- \n",
    QUOTED,
    "\nOn 4/1/27 09:12, Desk wrote:\n",
    "\n-----Original Message-----\n",
    "\n---------- Forwarded message ---------\n",
    "\nVon: x <x@example.org>\nGesendet: 4.1.2027\nBetreff: ",
    " see below ",
    "LONG",
];

proptest! {
    #![proptest_config(ProptestConfig::with_cases(48))]

    #[test]
    fn each_word_of_a_mail_is_reachable_from_its_ticket(
        pieces in prop::collection::vec(select(PIECES), 1..12),
        headers in select(&[REPLY, "Subject: New", "Subject: Fwd: New"][..]),
    ) {
        let words: Vec<String> = (0..pieces.len()).map(|n| format!("từ{n}x")).collect();
        let text: String = pieces.iter().zip(&words).flat_map(|(piece, word)| [*piece, " ", word]).collect();
        let text = text.replace("LONG", &"đầy ".repeat(13_000));
        let runtime = tokio::runtime::Builder::new_current_thread().enable_time().build().unwrap();
        let ticket = runtime.block_on(async {
            let (room, _) = with_ticket("It flickers.").await;
            let filed = room.receive(from("an", headers, &text)).await;
            room.app.desk.ticket(&staff(), &filed.ticket.id).await.unwrap()
        });
        let (shown, whole) = match ticket.comments.last() {
            Some(comment) => (&comment.text, &comment.whole),
            None => (&ticket.description, &ticket.mail.as_ref().unwrap().whole),
        };
        let reachable = whole.as_ref().and_then(|whole| whole.text.as_ref()).unwrap_or(shown);
        prop_assert!(reachable.split_whitespace().eq(text.split_whitespace()));
    }
}
