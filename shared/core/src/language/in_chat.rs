//! What a message means in a company's chat, where there is no page to choose things on.

use super::cues::{CUES, asks, is_small_talk, leading, mentions_any, tokens};
use super::{asks_for_person, plain_answer};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Command {
    Link,
    Unlink,
    NewChat,
}

pub(crate) fn command(message: &str) -> Option<Command> {
    let tokens = tokens(message);
    let all = [
        (Command::Link, &CUES.link),
        (Command::Unlink, &CUES.unlink),
        (Command::NewChat, &CUES.new_chat),
    ];
    let (mut rest, mut found) = (&tokens[..], None);
    while !rest.is_empty() {
        let named = all.iter().map(|(command, cues)| (leading(rest, cues), Some(*command)));
        let other = [&CUES.filler, &CUES.around_command].map(|cues| (leading(rest, cues), None));
        let (length, command) = named.chain(other).max_by_key(|it| it.0).filter(|it| it.0 > 0)?;
        (rest, found) = (&rest[length..], found.or(command));
    }
    found
}

/// Whether a message after a notice about a ticket seems meant for that ticket.
pub(crate) fn answers_notice(message: &str, ticket_is_open: bool) -> bool {
    let tokens = tokens(message);
    let is_for_assistant = asks(message)
        || asks_for_person(message)
        || mentions_any(&tokens, &CUES.new_request)
        || (is_small_talk(message) && plain_answer(message).is_none());
    !is_for_assistant && (ticket_is_open || mentions_any(&tokens, &CUES.persists))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn take_only_a_whole_message_for_a_command() {
        for (message, expected) in [
            ("Link my account, please!", Some(Command::Link)),
            ("huy lien ket nhe", Some(Command::Unlink)),
            ("Liên kết giúp mình nhé", Some(Command::Link)),
            ("how do i link slack to my account?", Some(Command::Link)),
            ("NEW CHAT", Some(Command::NewChat)),
            ("the link is broken", None),
            ("new", None),
            ("thanks", None),
        ] {
            assert_eq!(command(message), expected, "{message}");
        }
    }

    #[test]
    fn tell_an_answer_to_staff_from_a_new_request() {
        for (message, while_open, once_closed) in [
            ("floor 12, by the lift", true, false),
            ("yes", true, false),
            ("máy vẫn kẹt anh ơi", true, true),
            ("thanks a lot", false, false),
            ("book Orchid at 3", false, false),
            ("is parking still free?", false, false),
            ("cho em hoi nghi phep bao nhieu ngay", false, false),
        ] {
            let found = [true, false].map(|is_open| answers_notice(message, is_open));
            assert_eq!(found, [while_open, once_closed], "{message}");
        }
    }
}
