//! Whatever the bytes, a reader gives clean passages or a cause.

use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::RngSeed;

use super::files::{docx, pdf, pptx, xlsx};
use super::*;
use crate::read::contain;

const TEXT_PARTS: &[&str] = &[
    "# ",
    "##A",
    "---\n",
    "title: ",
    "|",
    "|-|-|\n",
    "\n",
    "\n\n",
    "\r",
    " ",
    "\t",
    ",",
    ";",
    "\"",
    "sep=",
    "Question",
    "Answer",
    "ế",
    "đ?",
    "Đ. ",
    "1. ",
    "===",
    "```",
    "<table>",
    "<tr>",
    "<h1>",
    "<td colspan=0>",
    "<th rowspan=9999999>",
    "</table>",
    "<ol start=9223372036854775807>",
    "<li>",
    "<pre>",
    "\u{1b}[",
    "\u{1}",
    "\u{feff}",
    "charset=",
    "<sup>",
    "<a href=#n>1</a>",
    "<p id=n>",
    "[^1]",
    "²",
    "   ",
];
const WORD_PARTS: &[&str] = &[
    "<w:r><w:t>ế&#1;</w:t></w:r>",
    "<w:pPr><w:outlineLvl w:val='255'/><w:numPr><w:ilvl w:val='255'/><w:numId w:val='1'/></w:numPr></w:pPr>",
    "<w:pPr><w:pStyle w:val='Heading0'/></w:pPr>",
    "</w:p><w:p>",
    "</w:p><w:tbl><w:tr><w:tc><w:tcPr><w:gridSpan w:val='0'/><w:vMerge/></w:tcPr></w:tc><w:tc><w:t>a</w:t></w:tc></w:tr></w:tbl><w:p>",
];
const SHEET_PARTS: &[&str] = &[
    "<c r='ZZZZ4294967295' s='9'><v>1e308</v></c>",
    "<c r='A0' t='s'><v>-1</v></c>",
    "<c t='inlineStr'><is><t>Câu hỏi?</t></is></c>",
    "<c r='B2'><v>NaN</v></c>",
    "</row><row>",
    "</row><row r='2'>",
];
const DRAWING_PARTS: &[&str] = &[
    "(Leave-) Tj ",
    "(days) Tj ",
    "/F 0 Tf ",
    "/F 9999 Tf ",
    "/F -9 Tf ",
    "0 -12 Td ",
    "90 12 Td ",
    "0 0 0 0 0 0 Tm ",
    "0 1 -1 0 9 9 Tm ",
    "/Photo Do ",
    "Q ",
    "ET 0 0 90 -12 re 90 0 90 -12 re 0 0 90 12 re S BT ",
    "Tf ",
];

fn soup(parts: &'static [&'static str]) -> impl Strategy<Value = String> {
    prop::collection::vec(select(parts), 0..40).prop_map(|parts| parts.concat())
}

fn damaged(original: &'static [u8]) -> impl Strategy<Value = Vec<u8>> {
    prop::collection::vec(any::<(Index, u8)>(), 1..20).prop_map(move |changes| {
        let mut bytes = original.to_vec();
        changes.into_iter().for_each(|(at, byte)| *at.get_mut(&mut bytes) = byte);
        bytes
    })
}

fn assert_sound(outcome: Result<crate::read::Content, Cause>) {
    assert_ne!(outcome.as_ref().err(), Some(&Cause::TooSlow));
    for excerpt in outcome.into_iter().flat_map(|content| content.excerpts) {
        assert!(!excerpt.text.trim().is_empty());
        assert!(!excerpt.text.contains(|c: char| c.is_control() && c != '\n'));
    }
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(7), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn text_formats(bytes in prop_oneof![soup(TEXT_PARTS).prop_map(Vec::from), damaged(HTML), any::<Vec<u8>>()]) {
        for format in [Format::Markdown, Format::Text, Format::Html, Format::Csv] {
            assert_sound(format.read(&bytes));
        }
    }

    #[test]
    fn word_documents(body in soup(WORD_PARTS), bytes in damaged(DOCX)) {
        assert_sound(Format::Docx.read(&docx(&format!("<w:p>{body}</w:p>"), &[])));
        assert_sound(Format::Docx.read(&bytes));
    }

    #[test]
    fn sheets_and_slides(cells in soup(SHEET_PARTS), body in soup(WORD_PARTS)) {
        let merges = "<mergeCells><mergeCell ref='B2:A1'/><mergeCell ref='A1:XFD1048576'/></mergeCells>";
        assert_sound(Format::Xlsx.read(&xlsx("S", &format!("<sheetData><row>{cells}</row></sheetData>{merges}"), &[])));
        assert_sound(Format::Pptx.read(&pptx(&[&format!("<sp><txBody><w:p>{body}</w:p></txBody></sp>")], &[])));
    }

    #[test]
    fn pdfs(drawing in soup(DRAWING_PARTS), bytes in damaged(PDF)) {
        assert_sound(Format::Pdf.read(&pdf(&[&format!("BT /F 10 Tf {drawing} ET")])));
        // The PDF library may panic on a damaged file, but must not hang or abort.
        assert_sound(contain::run(contain::PATIENCE, move || Format::Pdf.read(&bytes)));
    }
}
