//! A plain yes or no to a confirmation. Anything more, or anything doubtful, is neither.

use super::cues::{CUES, leading, tokens};

const LONGEST: usize = 120;

/// `cancelling` says that the action in question cancels something, so "cancel" is not a no.
pub(crate) fn plain_answer(message: &str, cancelling: bool) -> Option<bool> {
    if message.len() > LONGEST || message.contains(['?', '？']) {
        return None;
    }
    let tokens = tokens(&message.replace('👍', " yes ").replace('👎', " no "));
    let mut rest = &tokens[..];
    let mut heard = [false; 5];
    while !rest.is_empty() {
        let lengths = [&CUES.yes, &CUES.no, &CUES.cancel, &CUES.polite_yes, &CUES.filler]
            .map(|list| leading(rest, list));
        let longest = lengths.into_iter().max().filter(|length| *length > 0)?;
        for (heard, length) in heard.iter_mut().zip(lengths) {
            *heard |= length == longest;
        }
        rest = &rest[longest..];
    }
    let [yes, no, cancel, polite_yes, _filler] = heard;
    let no = no || (cancel && !cancelling);
    match (yes, no) {
        (true, true) => None,
        (false, true) => Some(false),
        (true, false) => Some(true),
        (false, false) => polite_yes.then_some(true),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn check(cancelling: bool, expected: Option<bool>, messages: &[&str]) {
        for message in messages {
            assert_eq!(plain_answer(message, cancelling), expected, "{message}");
        }
    }

    #[test]
    fn hear_yes() {
        check(
            false,
            Some(true),
            &["yes", "Yes, please!", "OK 👍", "đồng ý", "dong y nhe", "Dạ", "đúng", "dung roi"],
        );
        check(false, Some(true), &["co\u{301}", "that's right, thanks"]);
        check(true, Some(true), &["yes, cancel it", "ừ hủy đi"]);
    }

    #[test]
    fn hear_no() {
        check(
            false,
            Some(false),
            &[
                "no",
                "No thanks.",
                "don’t do it",
                "không",
                "dạ không ạ",
                "khong dong y",
                "đừng",
                "cancel",
            ],
        );
        check(true, Some(false), &["no, don't cancel"]);
    }

    #[test]
    fn leave_the_rest_to_the_agent() {
        check(
            false,
            None,
            &[
                "no, make it 4pm",
                "yes but Orchid",
                "ok?",
                "được không",
                "dung",
                "no problem",
                "thanks",
                "4",
                "",
            ],
        );
        check(true, None, &["cancel"]);
    }
}
