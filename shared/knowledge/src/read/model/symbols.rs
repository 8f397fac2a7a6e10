//! Fonts that draw signs in the places of letters: "ü" in Wingdings is a tick.

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(in crate::read) enum SymbolFont {
    Symbol,
    Wingdings,
    Wingdings2,
    Wingdings3,
    Webdings,
}

impl SymbolFont {
    /// A PDF puts a prefix before the name of an embedded font: `ABCDEF+SymbolMT`.
    pub(in crate::read) fn named(name: &str) -> Option<Self> {
        let name = name.rsplit('+').next()?.split(',').next()?.to_ascii_lowercase();
        let name = name.replace(|c: char| !c.is_ascii_alphanumeric(), "");
        Some(match name.trim_end_matches("regular") {
            "symbol" | "symbolmt" => Self::Symbol,
            "wingdings" => Self::Wingdings,
            "wingdings2" => Self::Wingdings2,
            "wingdings3" => Self::Wingdings3,
            "webdings" => Self::Webdings,
            _ => return None,
        })
    }

    /// The character that a person sees, or U+FFFD if that is not known. Office stores a font's
    /// own codes either as they are, or moved to U+F000.
    pub(super) fn read(font: Option<Self>, stored: char) -> char {
        let code = match u32::from(stored) {
            code @ 0xf020..=0xf0ff => code as u8,
            0xe000..=0xf8ff => return '\u{fffd}',
            code @ (0x21..=0x7e | 0xa1..=0xff) if font.is_some() => code as u8,
            _ => return stored,
        };
        let sign = match font {
            Some(font) => font.sign(code),
            // These are the usual ones where a file does not name the font.
            None if matches!(code, 0xa3 | 0xb3 | 0xb7) => Self::Symbol.sign(code),
            None if matches!(code, 0xa7 | 0xd8 | 0xfb..) => Self::Wingdings.sign(code),
            None => None,
        };
        sign.unwrap_or('\u{fffd}')
    }

    fn sign(self, code: u8) -> Option<char> {
        let from = |first: u8, signs: &str| signs.chars().nth(usize::from(code - first));
        match (self, code) {
            (_, b' ') => Some(' '),
            (Self::Symbol, 0x21..=0x40) => from(0x21, "!∀#∃%&∋()*+,−./0123456789:;<=>?≅"),
            (Self::Symbol, 0x41..=0x5f) => from(0x41, "ΑΒΧΔΕΦΓΗΙϑΚΛΜΝΟΠΘΡΣΤΥςΩΞΨΖ[∴]⊥_"),
            (Self::Symbol, 0x61..=0x7e) => from(0x61, "αβχδεφγηιϕκλμνοπθρστυϖωξψζ{|}~"),
            (Self::Symbol, 0xa0..=0xbc) => from(0xa0, "€ϒ′≤⁄∞ƒ♣♦♥♠↔←↑→↓°±″≥×∝∂•÷≠≡≈…"),
            (Self::Symbol, 0xd2..=0xdf) => from(0xd2, "®©™∏√⋅¬∧∨⇔⇐⇑⇒⇓"),
            (Self::Wingdings, 0x28) => Some('☎'),
            (Self::Wingdings, 0x2a) => Some('✉'),
            (Self::Wingdings, 0x43..=0x4c) => from(0x43, "👍👎☜☞☝☟✋☺😐☹"),
            (Self::Wingdings, 0x6c..=0x78) => from(0x6c, "●❍■☐☐☐☐⬧⧫◆❖⬥☒"),
            (Self::Wingdings, 0x81..=0x8a) => from(0x81, "①②③④⑤⑥⑦⑧⑨⑩"),
            (Self::Wingdings, 0x9e..=0xab) => from(0x9e, "·•▪○○○◉◎○▪☐✦✦★"),
            (Self::Wingdings, 0xd8) => Some('➢'),
            (Self::Wingdings, 0xdf..=0xe2) => from(0xdf, "←→↑↓"),
            (Self::Wingdings, 0xe7..=0xea) => from(0xe7, "←→↑↓"),
            (Self::Wingdings, 0xef..=0xf3) => from(0xef, "⇦⇨⇧⇩⬄"),
            (Self::Wingdings, 0xfb..=0xfe) => from(0xfb, "✗✓☒☑"),
            (Self::Wingdings2, 0x4f..=0x54) => from(0x4f, "✗✓☒☑☒☒"),
            (Self::Wingdings2, 0xa3) => Some('☐'),
            (Self::Webdings, 0x61) => Some('✓'),
            (Self::Webdings, 0x72) => Some('✗'),
            _ => None,
        }
    }
}
