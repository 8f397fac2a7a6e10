//! The numbers of a list's items, as the document shows them.

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(in crate::read) enum Numerals {
    Digits,
    TwoDigits,
    Letters { upper: bool },
    Roman { upper: bool },
}

impl Numerals {
    /// By the name that Word, PowerPoint, CSS or HTML's `type` gives them.
    pub(in crate::read) fn named(name: &str) -> Self {
        let lower = name.to_ascii_lowercase();
        let upper = lower.contains("upper") || name.contains("Uc") || name == "A" || name == "I";
        if lower == "i" || lower.contains("roman") {
            Self::Roman { upper }
        } else if lower == "a" || ["letter", "alpha", "latin"].iter().any(|it| lower.contains(it)) {
            Self::Letters { upper }
        } else if lower.ends_with("zero") {
            Self::TwoDigits
        } else {
            Self::Digits
        }
    }

    pub(in crate::read) fn write(self, number: i64) -> String {
        let (text, upper) = match (self, number) {
            // After z comes aa, then bb.
            (Self::Letters { upper }, 1..=260) => {
                let letter = char::from(b'a' + ((number - 1) % 26) as u8);
                (letter.to_string().repeat((number as usize).div_ceil(26)), upper)
            }
            (Self::Roman { upper }, 1..=399) => {
                let digit = |n: i64, [one, five, ten]: [&str; 3]| match n as usize {
                    4 => [one, five].concat(),
                    9 => [one, ten].concat(),
                    n => five.repeat(n / 5) + &one.repeat(n % 5),
                };
                let hundreds = "c".repeat(number as usize / 100);
                let tens = digit(number / 10 % 10, ["x", "l", "c"]);
                (hundreds + &tens + &digit(number % 10, ["i", "v", "x"]), upper)
            }
            (Self::TwoDigits, _) => (format!("{number:02}"), false),
            _ => (number.to_string(), false),
        };
        if upper { text.to_uppercase() } else { text }
    }
}

/// A bullet, or a number such as `3.`, `7.1`, `(a)` or `iv)`.
pub(in crate::read) fn is_list_label(word: &str) -> bool {
    pattern!(
        LABEL = r"^(?:[-*•+–◦●▪➢]|\(?(?:[0-9]{1,2}|[a-zA-Zđ]|[ivx]{2,4})[.)]|[0-9]{1,2}(?:\.[0-9]{1,2})+\.?)$"
    );
    LABEL.is_match(word)
}
