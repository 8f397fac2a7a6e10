//! PDF and DOCX.

use std::io::{Cursor, Write};

use pdf_extract::{Dictionary, Document, Object, Stream, dictionary};
use zip::ZipWriter;
use zip::write::SimpleFileOptions;

use super::Format::{Docx, Html, Pdf};
use super::*;
use crate::read::UNPACKED_LIMIT;

pub(super) fn docx(body: &str) -> Vec<u8> {
    let mut zip = ZipWriter::new(Cursor::new(Vec::new()));
    zip.start_file("word/document.xml", SimpleFileOptions::default()).unwrap();
    write!(zip, "<w:document><w:body>{body}</w:body></w:document>").unwrap();
    zip.finish().unwrap().into_inner()
}

/// Each page can use the font `/F`, the image `/Photo` and `/Loop`, a form that draws itself.
pub(super) fn pdf(pages: &[&str]) -> Vec<u8> {
    let mut file = Document::with_version("1.5");
    let mut stream = |entries: Dictionary, content: &str| {
        let mut stream = Stream::new(entries, content.into());
        stream.compress().unwrap();
        file.add_object(stream)
    };
    let resources = dictionary! {
        "Font" => dictionary! { "F" => dictionary! { "Subtype" => "Type1", "BaseFont" => "Helvetica" } },
        "XObject" => dictionary! {
            "Photo" => stream(dictionary! { "Subtype" => "Image" }, "1 Tf"),
            "Loop" => stream(dictionary! { "Subtype" => "Form" }, "/Loop Do /Loop Do"),
        },
    };
    let contents: Vec<_> = pages.iter().map(|page| stream(Dictionary::new(), page)).collect();
    let tree = file.new_object_id();
    let kids: Vec<Object> = (contents.into_iter())
        .map(|id| {
            file.add_object(dictionary! { "Type" => "Page", "Parent" => tree, "Contents" => id })
                .into()
        })
        .collect();
    let size = [0, 0, 600, 800].map(Object::from).to_vec();
    file.set_object(tree, dictionary! { "Type" => "Pages", "Kids" => kids, "Resources" => resources, "MediaBox" => size });
    let root = file.add_object(dictionary! { "Type" => "Catalog", "Pages" => tree });
    file.trailer.set("Root", root);
    let mut bytes = Vec::new();
    file.save_to(&mut bytes).unwrap();
    bytes
}

fn line(y: u32, text: &str) -> String {
    format!("BT /F 10 Tf 50 {y} Td ({text}) Tj ET ")
}

#[test]
fn a_word_document_reads_like_its_source() {
    assert_eq!(passages(Docx, DOCX), passages(Html, HTML));
}

#[test]
fn word_changes_are_accepted_and_bold_lines_are_headings() {
    let body = "<w:p><w:r><w:rPr><w:b/></w:rPr><w:t>R&amp;D</w:t></w:r></w:p>
        <w:p><w:del><w:r><w:t>10</w:t></w:r></w:del><w:ins><w:r><w:t>12</w:t></w:r></w:ins>
        <w:r><w:tab/><w:t>da</w:t></w:r><w:r><w:t>ys</w:t></w:r></w:p>";
    check(Docx, docx(body), &["[R&D] 12 days"]);
}

#[test]
fn unusable_word_documents_name_their_cause() {
    let stream = "EncryptedPackage".encode_utf16().flat_map(u16::to_le_bytes);
    let locked: Vec<u8> = b"\xd0\xcf\x11\xe0".iter().copied().chain(stream).collect();
    assert_eq!(cause(Docx, locked), Cause::Encrypted);
    assert_eq!(cause(Docx, docx("<w:p><w:r><w:drawing/></w:r></w:p>")), Cause::Scanned);
    assert_eq!(cause(Docx, docx("<w:p/>")), Cause::Empty);
    assert!(matches!(cause(Docx, &DOCX[..DOCX.len() / 2]), Cause::Corrupt(_)));
    let nested = "<a>".repeat(100_000) + &"</a>".repeat(100_000);
    assert!(matches!(cause(Docx, docx(&nested)), Cause::Corrupt(_)));
}

#[test]
fn a_pdf_cites_heading_and_page_and_keeps_rows_whole() {
    let found = passages(Pdf, PDF);
    assert_eq!(found[0], passages(Html, HTML)[0].replace(']', ", page 1]"));
    assert_eq!(
        found[1..],
        [
            "[Equipment > Deposits, page 1] Item | Deposit | Condition\n\
             Projector | $50 | Let the lamp cool down for ten minutes before you pack it into the case\n\
             Camera | $80 | Empty the card",
            "[Equipment > Hư hỏng, page 2] Nếu thiết bị bị hỏng, hãy báo cho lễ tân trong ngày.",
        ]
    );
    assert_eq!(passages(Pdf, include_bytes!("../../../tests/files/restricted.pdf")), found);
}

#[test]
fn running_footers_go_and_hyphenated_words_are_joined() {
    let pages = [1, 2, 3].map(|n| {
        line(700, &format!("Rule {n} is reim-"))
            + &line(688, "bursed.")
            + &line(30, &format!("Page {n}"))
    });
    check(
        Pdf,
        pdf(&pages.each_ref().map(String::as_str)),
        &[
            "[page 1] Rule 1 is reimbursed.",
            "[page 2] Rule 2 is reimbursed.",
            "[page 3] Rule 3 is reimbursed.",
        ],
    );
}

#[test]
fn unusable_pdfs_name_their_cause() {
    assert_eq!(cause(Pdf, include_bytes!("../../../tests/files/locked.pdf")), Cause::Encrypted);
    assert_eq!(cause(Pdf, pdf(&[&(line(30, "Scanned by an app") + "/Photo Do")])), Cause::Scanned);
    assert_eq!(cause(Pdf, pdf(&[""])), Cause::Empty);
    for corrupt in [
        &PDF[..PDF.len() / 2],
        b"not a PDF",
        &pdf(&["/Loop Do"]),
        &pdf(&["BT /Missing 1 Tf (a) Tj ET"]),
    ] {
        assert!(matches!(cause(Pdf, corrupt), Cause::Corrupt(_)));
    }
}

#[test]
fn the_pages_that_are_left_out_are_named() {
    let illustrated = line(700, "The map below shows where to park your bike.") + "/Photo Do";
    let content = Pdf.read(&pdf(&["/Photo Do", &illustrated])).unwrap();
    assert_eq!(content.excerpts[0].page, Some(2));
    assert!(content.caveat.unwrap().starts_with("left out page 1 (scanned"));
}

#[test]
fn a_small_file_that_unpacks_past_the_limit_is_refused() {
    let padding = " ".repeat(UNPACKED_LIMIT as usize + 1);
    assert_eq!(cause(Docx, docx(&padding)), Cause::UnpacksTooLarge);
    assert_eq!(cause(Pdf, pdf(&[&padding])), Cause::UnpacksTooLarge);
}
