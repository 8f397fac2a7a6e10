//! Tells what a reply adds from the history that it quotes. The whole text is kept anyway, so this
//! only decides what staff see first, and when in doubt they see it.

use frontdesk_core::contact::Email;
use frontdesk_core::language::{fold, words};
use frontdesk_core::tickets::Mailbox;
use regex::Regex;

use crate::body;

/// The line that introduces a forwarded message, which is new to the desk and so is shown.
pub(crate) const FORWARD: &str = "---------- Forwarded message ----------";
/// A quoted block of headers is no longer than this.
const HEADER_LINES: usize = 10;

// All of these match folded text: in lower case, and without diacritics.
pattern!(FORWARDED: Regex = r"^(?:-+ ?(?:forwarded message|weitergeleitete nachricht|message transfere|mensaje reenviado|(?:thu|tin nhan) (?:da )?(?:duoc )?chuyen tiep) ?-+|begin forwarded message:)$");
pattern!(FORWARD_SUBJECT: Regex = r"^(?:\[[^\]]*\] ?)?(?:fwd?|wg|tr|rv|enc|chuyen tiep|转发) ?:");
pattern!(SEPARATOR: Regex = r"^(?:[_-]{8,}|-{2,} ?\p{L}[\p{L} ']+ ?-{2,})$");
pattern!(ORIGINAL: Regex = r"^-+ ?(?:original message|(?:thu|tin nhan) goc|ursprungliche nachricht|message d'origine|mensaje original) ?-+$");
pattern!(FROM: Regex = r"^\*?(?:from|tu|nguoi gui|von|de|da|van|od|fra|fran|kimden|от|发件人|寄件者|差出人) ?:|^\*?[\p{L} ]{1,12}:.*<.+@.+>$");
pattern!(HEADER: Regex = r"^\*?[\p{L} '-]{1,20}:\*? ?(.*)");
pattern!(ADDRESS: Regex = r"[\w.+'-]+@[\w-]+(?:\.[\w-]+)+");
pattern!(ATTRIBUTION: Regex = r"^(?:>+ ?)?(?:on|vao|am|le|el|op|il|em) .*\d.*(?:wrote|viet|schrieb.*|a ecrit|escribio|schreef.*|ha scritto|escreveu) ?:$");
pattern!(PRECISE: Regex = r"@|\d:\d\d");
pattern!(FILLER: Regex = r"^(?:|[^.?!]{0,30},|(?:sent from|get outlook|(?:da |duoc )?gui tu) .*)$");
pattern!(POINTS_DOWN: Regex = r"\b(?:below|in-?line|underneath|in (?:red|blue|green|bold|caps|capitals)|(?:ben|phia|o) duoi|duoi day|chu (?:do|xanh)|mau (?:do|xanh)|unten|ci-dessous|abajo)\b");

/// What a mail's own headers say of the conversation that it is part of.
pub(crate) struct Conversation<'a> {
    pub subject: &'a str,
    pub sender: Option<&'a str>,
    /// Its sender and all its recipients.
    pub parties: &'a [Email],
}

/// Empty if all of it is history.
pub(crate) fn remove(text: &str, conversation: &Conversation<'_>) -> String {
    if FORWARD_SUBJECT.is_match(&fold(conversation.subject)) {
        return text.to_owned();
    }
    let lines: Vec<&str> = text.lines().collect();
    let folded: Vec<String> = lines.iter().map(|line| fold(line.trim())).collect();
    let mut kept: Vec<&str> = Vec::new();
    // A marked quote is history only once a line has said whose it is. It may be a pasted command.
    let (mut index, mut is_quoting) = (0, false);
    while let Some(rest @ [line, ..]) = folded.get(index..) {
        if FORWARDED.is_match(line) {
            kept.extend(&lines[index..]);
            break;
        }
        match attribution(rest) {
            // The reply may go on between or below the quoted lines.
            Some((length, true)) => (index, is_quoting) = (index + length, true),
            Some((length, false)) if !conversation.is_foreign(&rest[..length].join(" ")) => break,
            _ if conversation.starts_history(rest) => break,
            _ => {
                is_quoting |= line.starts_with('>') && line.contains("ticket-");
                kept.extend((!is_quoting || !line.starts_with('>')).then_some(lines[index]));
                index += 1;
            }
        }
    }
    // Nothing marks the quote from here on, so answers may have been typed into it.
    let history = folded.get(index..).unwrap_or_default();
    let mut top = folded[..index].iter().filter(|line| !line.starts_with('>'));
    let is_elsewhere =
        top.clone().all(|it| FILLER.is_match(it)) || top.any(|it| POINTS_DOWN.is_match(it));
    if !history.is_empty() && (is_elsewhere || conversation.has_signed_answers(history)) {
        return text.to_owned();
    }
    body::clipped(&kept.join("\n"))
}

impl Conversation<'_> {
    /// Headers in any language, unless they are those of some other mail that was pasted in.
    fn starts_history(&self, lines: &[String]) -> bool {
        let is_set_off = SEPARATOR.is_match(&lines[0]);
        let blank = lines[1..].iter().take(2).take_while(|line| line.is_empty()).count();
        let block = &lines[if is_set_off { 1 + blank } else { 0 }..];
        let Some(from) = block.first().filter(|line| FROM.is_match(line)) else {
            return ORIGINAL.is_match(&lines[0]);
        };
        let block = block.iter().take(HEADER_LINES).take_while(|line| !line.is_empty());
        let values: Vec<&str> =
            block.filter_map(|it| Some(HEADER.captures(it)?.get(1)?.as_str())).collect();
        let is_whole = values.len() > 2 && values.iter().any(|it| it.contains(char::is_numeric));
        let is_ours = values.iter().skip(1).any(|value| self.is_subject(value))
            || is_set_off && !self.is_foreign(from);
        is_ours && (is_whole || ORIGINAL.is_match(&lines[0]))
    }

    fn is_subject(&self, value: &str) -> bool {
        pattern!(PREFIXES: Regex = r"^(?:\p{L}{1,4} ?: ?|tra loi: ?|\[[^\]]*\] ?)+");
        let (own, quoted) = (fold(self.subject), PREFIXES.replace(value, ""));
        value.contains("ticket-") || !quoted.is_empty() && quoted == PREFIXES.replace(&own, "")
    }

    /// Whether a line names an address, and none that is party to this conversation.
    fn is_foreign(&self, line: &str) -> bool {
        let is_party =
            |address: &str| self.parties.iter().any(|it| it.as_str().eq_ignore_ascii_case(address));
        line.contains('@') && !ADDRESS.find_iter(line).any(|address| is_party(address.as_str()))
    }

    /// People put their name or initials before each answer: `[Mai] Floor 6`, or `MT: Floor 6`.
    fn has_signed_answers(&self, history: &[String]) -> bool {
        pattern!(SIGNED: Regex = r"\[(\p{L}[\p{L} ]{1,30})\]|(?:^|\? ?)(\p{L}{2,12}) ?[:>]|\? ?(?:-+>|=>|→|>>)|^(?:-+>|=>|→)");
        let name = fold(self.sender.unwrap_or_default());
        let initials: String = words(&name).filter_map(|word| word.chars().next()).collect();
        // "An" is a name, and also German for "To".
        let written = history.iter().filter(|line| !line.contains('@') && !line.starts_with("an:"));
        written.flat_map(|line| SIGNED.captures_iter(line)).any(|found| {
            found.get(1).or(found.get(2)).is_none_or(|signed| {
                signed.as_str() == initials
                    || words(signed.as_str()).all(|it| words(&name).any(|own| own == it))
            })
        })
    }
}

/// If the lines begin with "On …, … wrote:": how many it takes, and whether marked quotes follow.
fn attribution(lines: &[String]) -> Option<(usize, bool)> {
    // A long one is wrapped.
    (1..=lines.len().min(3)).find_map(|length| {
        let (own, after) = lines.split_at(length);
        let (last, earlier) = own.split_last()?;
        if !last.ends_with(':') || earlier.iter().any(|line| line.is_empty() || line.ends_with('.'))
        {
            return None;
        }
        let text = own.join(" ");
        let marked =
            after.iter().find(|line| !line.is_empty()).is_some_and(|line| line.starts_with('>'));
        let known = ATTRIBUTION.is_match(&text) && (marked || PRECISE.is_match(&text));
        // In any other language, it still has an address and a date, and comes just before the quote.
        let foreign =
            marked && length == 1 && text.contains('@') && text.contains(char::is_numeric);
        (known || foreign).then_some((length, marked))
    })
}

/// The author of the message that a mail forwards.
pub(crate) fn forwarded_from(text: &str, subject: &str) -> Option<Mailbox> {
    let mut is_forward = FORWARD_SUBJECT.is_match(&fold(subject));
    let line = text.lines().map(|line| line.trim_start_matches(['>', ' '])).find(|line| {
        let line = fold(line);
        is_forward |= FORWARDED.is_match(&line);
        is_forward && FROM.is_match(&line)
    })?;
    let (_, value) = line.split_once([':', '：'])?;
    let address = ADDRESS.find(value)?;
    let name =
        value[..address.start()].trim_end_matches("[mailto:").trim_matches([' ', '*', '"', '<']);
    Some(Mailbox { address: address.as_str().parse().ok()?, name: name.parse().ok() })
}
