//! Word, Excel and PowerPoint.

use super::Format::{Docx, Html, Pptx, Xlsx};
use super::files::{docx, pptx, xlsx};
use super::*;
use crate::read::UNPACKED_LIMIT;

pub(super) fn run(settings: &str, text: &str) -> String {
    format!("<r><rPr>{settings}</rPr><t>{text}</t></r>")
}

pub(super) fn paragraph(text: &str) -> String {
    format!("<p>{}</p>", run("", text))
}

pub(super) fn shape(role: &str, paragraphs: &str) -> String {
    format!(
        "<sp><nvSpPr><nvPr><ph type='{role}'/></nvPr></nvSpPr><txBody>{paragraphs}</txBody></sp>"
    )
}

pub(super) fn cell(place: &str, runs: &str) -> String {
    format!("<c r='{place}' t='inlineStr'><is>{runs}</is></c>")
}

#[test]
fn a_word_document_reads_like_its_source() {
    assert_eq!(passages(Docx, DOCX), passages(Html, HTML));
}

#[test]
fn word_changes_are_accepted_and_bold_lines_are_headings() {
    let body = "<w:p><w:r><w:rPr><w:b/></w:rPr><w:t>R&amp;D</w:t></w:r></w:p>
        <w:p><w:del><w:r><w:t>10</w:t></w:r></w:del><w:ins><w:r><w:t>12</w:t></w:r></w:ins>
        <w:r><w:rPr><w:rStyle w:val='Old'/></w:rPr><w:t>9</w:t></w:r>
        <w:r><w:tab/><w:t>da</w:t></w:r><w:r><w:t>ys</w:t></w:r></w:p>";
    let styles = "<style styleId='Old'><rPr><dstrike/></rPr></style>";
    check(Docx, docx(body, &[("styles", styles)]), &["[R&D] 12 days"]);
}

#[test]
fn a_note_stands_with_the_sentence_that_refers_to_it() {
    for kind in ["footnote", "endnote"] {
        let body = format!(
            "<p>{}<r><{kind}Reference id='4'/></r>{}<del><r><{kind}Reference id='5'/></r></del></p><p>{}</p>{}",
            run("", "Taxis are paid up to $30"),
            run("", " a trip."),
            run("<b/>", "Parking"),
            paragraph("It is free."),
        );
        let note = |id, text| format!("<{kind} id='{id}'>{}</{kind}>", paragraph(text));
        let part = if kind == "footnote" { "footnotes" } else { "endnotes" };
        check(
            Docx,
            docx(&body, &[(part, &(note(4, "Only after 9 pm.") + &note(5, "Deleted.")))]),
            &["[] Taxis are paid up to $30 [† Only after 9 pm.] a trip.", "[Parking] It is free."],
        );
    }
}

#[test]
fn a_raised_mark_finds_a_note_that_was_typed_by_hand() {
    let raised = run("<vertAlign val='superscript'/>", "2");
    let body = format!(
        "<p>{}{raised}</p><p>{}{raised}</p>",
        run("", "Rooms have 9 m"),
        run("", "Pay $80")
    );
    check(Docx, docx(&body, &[]), &["[] Rooms have 9 m²\nPay $80 [†2]"]);
    let noted = body + &paragraph("2 Before tax.");
    check(Docx, docx(&noted, &[]), &["[] Rooms have 9 m²\nPay $80 [† Before tax.]"]);
}

#[test]
fn signs_from_symbol_fonts_are_kept_or_warned_of() {
    let sign = |font, code| format!("<r><sym font='{font}' char='{code}'/></r>");
    let signs = [
        sign("Wingdings", "F0FC"),
        run("<rFonts ascii='Wingdings'/>", "û"),
        sign("Symbol", "F0A3"),
    ];
    check(Docx, docx(&format!("<p>{}{}</p>", signs.concat(), run("", " 3")), &[]), &["[] ✓✗≤ 3"]);
    let body = format!(
        "<p>{}</p><p>{}{}</p>",
        run("<b/>", "Cover"),
        sign("Webdings", "F0F0"),
        run("", "a")
    );
    assert_eq!(
        warnings(Docx, docx(&body, &[])),
        ["under \"Cover\": some characters cannot be read"]
    );
}

#[test]
fn a_picture_alone_in_a_cell_is_no_gap() {
    let row = format!(
        "<tr><tc>{}</tc><tc><p><r><docPr descr='Tick'/></r></p></tc></tr>",
        paragraph("Gym")
    );
    check(Docx, docx(&format!("<tbl>{row}</tbl>"), &[]), &["[] Gym | Tick"]);
    check(Html, "<table><tr><td>Gym<td><img alt=Tick></table>", &["[] Gym | Tick"]);
    assert_eq!(warnings(Html, "<table><tr><td>Gym<td><img></table>").len(), 1);
}

#[test]
fn items_are_numbered_as_word_shows_them() {
    let level = |n, start, format, text| {
        format!(
            "<lvl ilvl='{n}'><start val='{start}'/><numFmt val='{format}'/><lvlText val='{text}'/></lvl>"
        )
    };
    let levels = [
        level(0, 4, "decimal", "Điều %1."),
        level(1, 1, "decimal", "%1.%2"),
        level(2, 1, "lowerRoman", "(%3)"),
    ];
    let numbering = format!(
        "<abstractNum abstractNumId='0'>{}</abstractNum><num numId='1'><abstractNumId val='0'/></num>
         <num numId='2'><abstractNumId val='0'/><lvlOverride ilvl='0'><startOverride val='20'/></lvlOverride></num>",
        levels.concat()
    );
    let item = |(list, level)| {
        format!(
            "<p><pPr><numPr><ilvl val='{level}'/><numId val='{list}'/></numPr></pPr>{}</p>",
            run("", "x")
        )
    };
    let body =
        [(1, 0), (1, 1), (1, 2), (1, 2), (1, 1), (1, 2), (1, 0), (1, 1), (2, 0)].map(item).concat();
    check(
        Docx,
        docx(&body, &[("numbering", &numbering)]),
        &["[] Điều 4. x\n4.1 x\n(i) x\n(ii) x\n4.2 x\n(i) x\nĐiều 5. x\n5.1 x\nĐiều 20. x"],
    );
}

#[test]
fn links_keep_their_address_in_each_program() {
    let link = [("hyperlink", "https://example.com/f")];
    let expected = "[the form](https://example.com/f)";
    let field = "<r><instrText> HYPERLINK \"https://example.com/f\" </instrText></r>";
    let words = run("", "the form");
    for body in
        [format!("<hyperlink r:id='hyperlink'>{words}</hyperlink>"), format!("{field}{words}")]
    {
        check(Docx, docx(&format!("<p>{body}</p>"), &link), &[&format!("[] {expected}")]);
    }
    let slide =
        shape("subTitle", &format!("<p>{}</p>", run("<hlinkClick r:id='hyperlink'/>", "the form")));
    check(Pptx, pptx(&[&slide], &link), &[&format!("[page 1] {expected}")]);
    let sheet = format!(
        "<sheetData><row>{}</row></sheetData><hyperlinks><hyperlink ref='A1' r:id='hyperlink'/></hyperlinks>",
        cell("A1", "<t>the form</t>")
    );
    check(Xlsx, xlsx("Sheet1", &sheet, &link), &[&format!("[] {expected}")]);
}

#[test]
fn a_sheet_shows_its_numbers_as_excel_does() {
    let styles = "<numFmts><numFmt numFmtId='200' formatCode='#,##0&quot; ₫&quot;'/></numFmts>
        <fonts><font/><font><strike/></font></fonts>
        <cellXfs><xf/><xf numFmtId='9'/><xf numFmtId='14'/><xf numFmtId='200'/><xf fontId='1'/></cellXfs>";
    let names = ["Rate", "From", "Cap", "Old", "Sum"]
        .map(|name| format!("<c t='inlineStr'><is><t>{name}</t></is></c>"));
    let sheet = format!(
        "<sheetData><row>{}</row><row><c s='1'><v>0.15</v></c><c s='2'><v>46388</v></c>
         <c s='3'><v>1500000</v></c><c s='4'><v>7</v></c><c><f>A1</f><v>0.30000000000000004</v></c></row>
         <row hidden='1'><c><v>9</v></c></row><row><c><f>A1</f></c></row></sheetData>",
        names.concat()
    );
    let file = xlsx("Bonus", &sheet, &[("styles", styles)]);
    check(Xlsx, &file, &["[Bonus] Rate: 15%; From: 2027-01-01; Cap: 1,500,000 ₫; Sum: 0.3"]);
    let warned = warnings(Xlsx, &file).join("\n");
    assert!(warned.contains("under \"Bonus\": hidden rows") && warned.contains("no saved result"));
}

#[test]
fn a_sheet_may_have_merged_cells_and_several_tables() {
    let rows = [
        (1, "A=Travel"),
        (3, "A=City B=Hotel"),
        (4, "B=Staff C=Lead"),
        (5, "A=Hue B=40 C=60"),
        (7, "A=Vinh C=50"),
        (9, "A=Vehicle B=Rate"),
        (10, "A=Bike B=2"),
    ];
    let row = |(n, cells): (u32, &str)| {
        let named = cells.split(' ').filter_map(|it| it.split_once('='));
        let cells =
            named.map(|(column, text)| cell(&format!("{column}{n}"), &format!("<t>{text}</t>")));
        format!("<row r='{n}'>{}</row>", cells.collect::<String>())
    };
    let merges =
        ["A1:C1", "A3:A4", "B3:C3"].map(|range| format!("<mergeCell ref='{range}'/>")).concat();
    let sheet = format!(
        "<sheetData>{}</sheetData><mergeCells>{merges}</mergeCells>",
        rows.map(row).concat()
    );
    let expected = "[] Travel\nCity: Hue; Hotel Staff: 40; Hotel Lead: 60\nCity: Vinh; Hotel Lead: 50\nVehicle: Bike; Rate: 2";
    check(Xlsx, xlsx("Sheet1", &sheet, &[]), &[expected]);
}

#[test]
fn slides_are_pages_under_their_titles() {
    let numbered =
        |text| format!("<p><pPr><buAutoNum type='alphaLcParenR'/></pPr>{}</p>", run("", text));
    let first = shape("body", &(numbered("Ask") + &numbered("Wait")))
        + &shape("title", &paragraph("Leave"))
        + &shape("sldNum", &paragraph("1"));
    let second = shape("body", &paragraph("Untitled")) + "<graphicFrame><chart/></graphicFrame>";
    let deck = pptx(&[&first, &second, "<pic/>"], &[]);
    check(Pptx, &deck, &["[Leave, page 1] a) Ask\nb) Wait", "[page 2] - Untitled"]);
    let warned = warnings(Pptx, &deck);
    assert!(
        warned[0] == "page 2: a chart is not read" && warned[1].starts_with("page 3: left out")
    );
}

#[test]
fn unusable_office_files_name_their_cause() {
    let stream = "EncryptedPackage".encode_utf16().flat_map(u16::to_le_bytes);
    let locked: Vec<u8> = b"\xd0\xcf\x11\xe0".iter().copied().chain(stream).collect();
    assert_eq!(cause(Xlsx, locked), Cause::Encrypted);
    assert_eq!(cause(Docx, docx("<w:p><w:r><w:drawing/></w:r></w:p>", &[])), Cause::Scanned);
    assert_eq!(cause(Docx, docx("<w:p/>", &[])), Cause::Empty);
    assert!(matches!(cause(Docx, &DOCX[..DOCX.len() / 2]), Cause::Corrupt(_)));
    assert!(matches!(cause(Pptx, DOCX), Cause::Corrupt(_)));
    assert_eq!(cause(Docx, docx(&"<a>".repeat(100_000), &[])), Cause::TooDeep);
    let padding = " ".repeat(UNPACKED_LIMIT as usize + 1);
    assert_eq!(cause(Docx, docx(&padding, &[])), Cause::UnpacksTooLarge);
}
