//! An explicit request for a person, and for the assistant again. Code acts on both without a model,
//! so a doubtful message is neither.

use super::consent::WORDS;
use super::cues::{CUES, leading, mentions_any, tokens, trailing};

/// Whether a clause says, in effect: (I want to) (talk to) (a real) (person) (about something).
pub(crate) fn asks_for_person(message: &str) -> bool {
    let clauses = message.split(['.', ',', ';', ':', '!', '?', '\n', '…', '—']).map(tokens);
    clauses.into_iter().any(|words| (0..words.len()).any(|at| is_request(&words, at)))
}

/// Whether the person at `at` is asked for.
fn is_request(words: &[String], at: usize) -> bool {
    let cues = &CUES.person;
    let (human, anyone) = (leading(&words[at..], &cues.human), leading(&words[at..], &cues.anyone));
    let after = &words[at + human.max(anyone)..];
    // "An agent update" and "someone on Teams" go on to mean something else.
    let ends = || {
        after.is_empty()
            || [&cues.then, &cues.polite, &cues.joins].iter().any(|it| leading(after, it) > 0)
    };
    if human + anyone == 0 || !ends() || mentions_any(words, &cues.other) {
        return false;
    }
    let linked = without(&words[..at], &[&cues.links]);
    let alone = [&cues.polite[..], &cues.human];
    if human > 0 && without(linked, &alone).is_empty() && without(after, &alone).is_empty() {
        return true;
    }
    (linked.len()..=at).map(|end| &words[..end]).any(|before| {
        let is_wanted = human > 0 || leading(after, &cues.joins) > 0;
        let wish = if is_wanted { trailing(before, &cues.want) } else { 0 };
        let lead = &before[..before.len() - wish.max(trailing(before, &cues.talk))];
        let rest = without(lead, &[&cues.leads, &cues.want, &cues.polite, &cues.talk]);
        let has = |list| (rest.len()..=lead.len()).any(|end| trailing(&lead[..end], list) > 0);
        // Where people leave out the comma, "… transfer me to" still starts a clause of its own.
        let is_order = wish > 0 || rest.is_empty() || mentions_any(&before[lead.len()..], &cues.me);
        lead.len() < before.len() && (is_order || has(&cues.want)) && !has(&cues.not)
    })
}

/// The message says that and nothing more, so "please don't send me back to the bot" does not.
pub(crate) fn takes_back(message: &str) -> bool {
    let (cues, words) = (&CUES.person, tokens(message));
    let words = without(&words, &[&cues.polite, &CUES.filler]);
    let before = &words[..words.len() - trailing(words, &cues.assistant)];
    let verbs = [&cues.returning[..], &cues.talk];
    let small = [&cues.leads[..], &cues.want, &cues.polite, &cues.links, &WORDS.yes, &CUES.filler];
    before.len() < words.len()
        && verbs.iter().any(|verbs| mentions_any(before, verbs))
        && without(before, &[&verbs[..], &small].concat()).is_empty()
}

/// The words without whatever of these lists they end with.
fn without<'a>(mut words: &'a [String], lists: &[&[String]]) -> &'a [String] {
    while let Some(length @ 1..) = lists.iter().map(|list| trailing(words, list)).max() {
        words = &words[..words.len() - length];
    }
    words
}

#[cfg(test)]
mod tests {
    use super::*;

    fn check(hears: fn(&str) -> bool, expected: bool, messages: &str) {
        for message in messages.split('|').map(str::trim) {
            assert_eq!(hears(message), expected, "{message}");
        }
    }

    #[test]
    fn hear_a_request_for_a_person() {
        let messages = "human | AGENT!!! | real person pls | he will kill me, I need a person |
            this is useless i want to talk to a real human being | can I speak with someone please |
            put me through to HR | get me an operator about my laptop | escalate this to support |
            cho toi gap nhan vien ho tro | em muốn nói chuyện với người thật ạ | gặp nhân sự";
        check(asks_for_person, true, messages);
    }

    #[test]
    fn leave_other_mentions_of_people_to_the_agents() {
        let messages =
            "I don't want to talk to a person | are you a human? | human resources policy |
            do I need to talk to HR about leave | when I talk to someone the audio drops |
            I need an agent update | book a room to speak with someone | a room for one person |
            không cần gặp nhân viên | có cần gặp nhân sự không | tôi cần phòng cho 4 người";
        check(asks_for_person, false, messages);
    }

    #[test]
    fn tell_taking_the_conversation_back_from_talk_of_it() {
        let wishes = "Back to the assistant | ok thanks, take me back to the bot please |
            quay lai tro ly | cho mình gặp lại trợ lý nhé";
        check(takes_back, true, wishes);
        let talk = "Please don't send me back to the bot | why did you send me back to the bot? |
            I'd hate to talk to the bot | đừng cho tôi quay lại bot | the bot | back to the bot? no";
        check(takes_back, false, talk);
    }
}
