//! Contact details inside free text.

use super::{Contact, Email};
use crate::language::{fold, words};

/// The well-formed addresses in a text.
pub(crate) fn emails_in(text: &str) -> Vec<Email> {
    text.split(|c: char| c.is_whitespace() || ",;:<>()[]\"“”".contains(c))
        .filter(|chunk| chunk.contains('@'))
        .filter_map(|chunk| {
            let chunk = chunk.rsplit('=').next().unwrap_or(chunk);
            chunk.trim_matches(|c: char| !c.is_alphanumeric() && c != '_').parse().ok()
        })
        .collect()
}

/// The words that are introduced or capitalised as a name is.
pub(crate) fn names_in(text: &str) -> Vec<String> {
    let chunks: Vec<&str> = text.split_whitespace().collect();
    let word = |at: usize| chunks.get(at).map_or("", |chunk| bare(chunk));
    let runs_on = |at: usize| chunks[at].ends_with(char::is_alphanumeric);
    let (mut names, mut was_name) = (Vec::new(), false);
    for at in 0..chunks.len() {
        let before = |back: usize| fold(at.checked_sub(back).map_or("", word));
        let ways = [before(1), format!("{} {}", before(2), before(1))];
        let follows =
            |phrases: &str| phrases.split(", ").any(|it| ways.iter().any(|way| way == it));
        let goes_on = was_name || (runs_on(at) && is_capitalized(word(at + 1)));
        let is_placed = follows(INTRODUCE_A_NAME)
            || word(at + 1) == "here"
            || (at > 0 && runs_on(at - 1) && goes_on);
        was_name = follows(INTRODUCE_ANY_WORD) || (is_capitalized(word(at)) && is_placed);
        names.extend(was_name.then(|| word(at).to_owned()));
    }
    names
}

/// Masks what would say who wrote a text: addresses, phone numbers, ids and tags, and these names.
pub(crate) fn anonymize(text: &str, names: &[String]) -> String {
    let names: Vec<&str> = names.iter().flat_map(|name| words(name)).collect();
    let mut masked = String::with_capacity(text.len());
    for chunk in text.split_inclusive(char::is_whitespace) {
        let (word, folded) = (bare(chunk), fold(bare(chunk)));
        // A short name in lower case is too often a word: "an", "to", "do".
        let is_name =
            names.iter().any(|it| fold(it) == folded) && (folded.len() > 2 || is_capitalized(word));
        let is_id = word.starts_with(|c: char| c.is_ascii_alphabetic())
            && word.chars().filter(char::is_ascii_digit).count() >= 3;
        let is_record = ["ticket-", "booking-"].iter().any(|prefix| folded.contains(prefix));
        if is_name || is_id || is_record || chunk.contains('@') {
            masked.push_str(MASK);
            masked.push_str(&chunk[chunk.trim_end().len()..]);
        } else {
            masked.push_str(chunk);
        }
    }
    mask_numbers(&masked)
}

/// Masks one person's name, address and number, and the ids of records. Error codes, other
/// addresses and other numbers stay, since they may be what a reader needs.
pub(crate) fn without_person(text: &str, contact: &Contact) -> String {
    let details =
        contact.email.iter().map(Email::as_str).chain(contact.phone.iter().map(|it| it.as_str()));
    let text = details.fold(text.to_owned(), |text, detail| text.replace(detail, MASK));
    let names = Vec::from_iter(contact.name.iter().flat_map(|name| words(name.as_str())).map(fold));
    let masked = text.split_inclusive(char::is_whitespace).map(|chunk| {
        let word = bare(chunk);
        let is_name = word.starts_with(char::is_uppercase) && names.contains(&fold(word));
        match is_name || word.starts_with("TICKET-") || word.starts_with("BOOKING-") {
            true => chunk.replacen(word, MASK, 1),
            false => chunk.to_owned(),
        }
    });
    masked.collect()
}

fn bare(chunk: &str) -> &str {
    chunk.trim_matches(|c: char| !c.is_alphanumeric()).trim_end_matches("'s")
}

fn is_capitalized(word: &str) -> bool {
    word.starts_with(char::is_uppercase)
        && word.ends_with(char::is_lowercase)
        && !word.contains(['\'', '’'])
}

/// These two lists are folded.
const INTRODUCE_ANY_WORD: &str = "name is, name's, ten la, toi ten, em ten, minh ten, employee id, \
    staff id, employee number, msnv";
const INTRODUCE_A_NAME: &str = "i'm, im, i am, this is, it's, mr, mrs, ms, dr, manager, boss, lead, \
    colleague, with, from, thanks, regards, anh, chi, em, ban, sep, ong, ba, la";
const MASK: &str = "[…]";
const PHONE_DIGITS: usize = 9;

fn mask_numbers(text: &str) -> String {
    let in_number = |c: char| c.is_ascii_digit() || " +-.()".contains(c);
    let mut masked = String::with_capacity(text.len());
    let mut rest = text;
    while let Some(start) = rest.find(|c: char| c.is_ascii_digit() || c == '+') {
        masked.push_str(&rest[..start]);
        let run = &rest[start..];
        let run = &run[..run.find(|c| !in_number(c)).unwrap_or(run.len())];
        let number = &run[..run.rfind(|c: char| c.is_ascii_digit()).unwrap_or(0) + 1];
        let is_phone = number.bytes().filter(u8::is_ascii_digit).count() >= PHONE_DIGITS;
        masked.push_str(if is_phone { MASK } else { number });
        rest = &rest[start + number.len()..];
    }
    masked + rest
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn find_addresses_inside_punctuation() {
        let found =
            emails_in("Mail 'an@example.com', or (o'neil@Example.com). email=b@x.vn! Not a@b");
        let found: Vec<&str> = found.iter().map(Email::as_str).collect();
        assert_eq!(found, ["an@example.com", "o'neil@example.com", "b@x.vn"]);
    }

    #[test]
    fn mask_who_wrote_but_not_what() {
        let text =
            "Linh here (linh@example.com, +84 90 000 0000): is ticket-7K2M9QX4 due in 12 days?";
        assert_eq!(
            anonymize(text, &["Linh Tran".into()]),
            "[…] here […] […]): is […] due in 12 days?"
        );
        for (text, masked) in [
            ("I'm Hoa Pham, NV0421. Is Tet paid?", "I'm […] […] […] Is Tet paid?"),
            ("chị Mai bảo linh hỏi, em tên khoa", "chị […] bảo […] hỏi, em tên […]"),
            ("Can I take an unpaid day in Hanoi?", "Can I take an unpaid day in Hanoi?"),
        ] {
            assert_eq!(anonymize(text, &[names_in(text), vec!["Linh An".into()]].concat()), masked);
        }
    }
}
