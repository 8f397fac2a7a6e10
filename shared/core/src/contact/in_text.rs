//! Contact details inside free text.

use super::Email;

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

/// Masks what would say who wrote a text: addresses, phone numbers, record ids and their name.
pub(crate) fn anonymize(text: &str, name: Option<&str>) -> String {
    let mut masked = String::with_capacity(text.len());
    for chunk in text.split_inclusive(char::is_whitespace) {
        let word = chunk.trim_end();
        let upper = word.to_ascii_uppercase();
        let bare = word.trim_matches(|c: char| !c.is_alphanumeric());
        let is_name = name.is_some_and(|name| name.split(' ').any(|part| part == bare));
        if is_name || word.contains('@') || upper.contains("TICKET-") || upper.contains("BOOKING-")
        {
            masked.push_str(MASK);
            masked.push_str(&chunk[word.len()..]);
        } else {
            masked.push_str(chunk);
        }
    }
    mask_numbers(&masked)
}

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
        assert_eq!(anonymize(text, Some("Linh Tran")), "[…] here […] […]): is […] due in 12 days?");
    }
}
