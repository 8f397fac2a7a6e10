//! PDF.

use super::Format::{Html, Pdf};
use super::files::{at, cells, pdf};
use super::*;
use crate::read::UNPACKED_LIMIT;

fn rows(rows: &[&str]) -> Vec<Vec<String>> {
    rows.iter().map(|row| row.split('|').map(str::to_owned).collect()).collect()
}

#[test]
fn a_pdf_reads_like_its_source_and_cites_its_pages() {
    let pages = [1, 1, 2].map(|page| format!(", page {page}]"));
    let source = passages(Html, HTML).into_iter().zip(pages);
    let expected: Vec<String> = source.map(|(text, page)| text.replace(']', &page)).collect();
    assert_eq!(passages(Pdf, PDF), expected);
    assert_eq!(passages(Pdf, include_bytes!("../../../tests/files/restricted.pdf")), expected);
}

#[test]
fn running_footers_go_and_hyphenated_words_are_joined() {
    let pages = [1, 2, 3].map(|n| {
        at(50, 700, &format!("Rule {n} is reim-"))
            + &at(50, 688, "bursed.")
            + &at(50, 30, "Amounts are in USD.")
            + &at(400, 15, &format!("Page {} of 9", n + 4))
    });
    check(
        Pdf,
        pdf(&pages),
        &[
            "[page 1] Amounts are in USD.\nRule 1 is reimbursed.",
            "[page 2] Rule 2 is reimbursed.",
            "[page 3] Rule 3 is reimbursed.",
        ],
    );
}

#[test]
fn a_last_line_that_differs_only_in_its_amount_is_no_footer() {
    for (y, amounts) in [(600, [1, 2, 3]), (30, [90, 35, 60])] {
        let limit = |amount| format!("The taxi limit is {amount} dollars.");
        let found = passages(
            Pdf,
            pdf(&amounts.map(|it| at(50, 700, "Book early.") + &at(50, y, &limit(it)))),
        );
        assert!(
            found.iter().zip(amounts).all(|(text, it)| text.ends_with(&limit(it))),
            "{found:?}"
        );
    }
}

#[test]
fn a_value_keeps_its_column_across_gaps_and_pages() {
    let table = rows(&["Perk|Junior|Senior", "Gym|Yes|", "Car||Yes"]);
    for is_ruled in [true, false] {
        check(
            Pdf,
            pdf(&[
                cells(300, &table, is_ruled),
                cells(700, &rows(&["Phone||20", "Bike|5|"]), is_ruled),
            ]),
            &[
                "[page 1] Perk: Gym; Junior: Yes\nPerk: Car; Senior: Yes",
                "[page 2] Perk: Phone; Senior: 20\nPerk: Bike; Junior: 5",
            ],
        );
    }
}

#[test]
fn a_table_without_rules_has_its_wrapped_cells_and_ends_where_prose_begins() {
    let page = [
        cells(700, &rows(&["Perk|Junior|Senior"]), false),
        at(50, 678, "A car with") + &at(50, 666, "a driver") + &at(250, 672, "Yes"),
        cells(644, &rows(&["Gym|Yes|"]), false),
        at(50, 610, "Ask HR."),
        cells(580, &rows(&["Trip|Bike|Car", "Short|5|12"]), false),
    ];
    let expected = "Perk: A car with a driver; Senior: Yes\nPerk: Gym; Junior: Yes\nAsk HR.\nTrip: Short; Bike: 5; Car: 12";
    check(Pdf, pdf(&[page.concat()]), &[&format!("[page 1] {expected}")]);
}

#[test]
fn a_table_of_numbers_alone_is_read() {
    check(
        Pdf,
        pdf(&[cells(700, &rows(&["1.5|7", "22.5|9"]), false)]),
        &["[page 1] 1.5 | 7\n22.5 | 9"],
    );
}

#[test]
fn columns_are_read_one_after_the_other_however_they_are_drawn() {
    let left = ["Bikes can be parked in", "the basement at a cost of", "5 dollars a month."];
    let right = ["Cars can be parked on", "the roof at a cost of", "60 dollars a month."];
    for lower in [0, 6] {
        let line =
            |n: usize| [at(50, 700 - 12 * n, left[n]), at(320, 700 - lower - 12 * n, right[n])];
        let by_row = (0..3).flat_map(line).collect::<String>();
        let by_column =
            [0, 1].map(|side| (0..3).map(|n| line(n)[side].clone()).collect::<String>());
        for page in [by_row, by_column.concat()] {
            check(
                Pdf,
                pdf(&[page]),
                &[&format!("[page 1] {}\n{}", left.join(" "), right.join(" "))],
            );
        }
    }
}

#[test]
fn glyphs_drawn_twice_for_bold_type_are_read_once() {
    let twice = |(n, c): (usize, char)| {
        format!("BT /F 10 Tf {} 700 Td ({c}) Tj 0.3 0 Td ({c}) Tj ET ", 50.0 + 5.56 * n as f32)
    };
    check(
        Pdf,
        pdf(&["1100".chars().enumerate().map(twice).collect::<String>()]),
        &["[page 1] 1100"],
    );
    check(
        Pdf,
        pdf(&[at(50, 700, "Still full") + &at(50, 700, "Still full")]),
        &["[page 1] Still full"],
    );
}

#[test]
fn a_font_is_read_by_its_own_map_or_else_warned_of() {
    let hello = |font| format!("BT /{font} 10 Tf 50 600 Td <00480065006C006C006F> Tj ET");
    check(Pdf, pdf(&[hello("Coded")]), &["[page 1] Hello"]);
    let pages = [at(50, 700, "Fine."), at(50, 700, "Half of it.") + &hello("Mute")];
    assert_eq!(warnings(Pdf, pdf(&pages)), ["page 2: some characters cannot be read"]);
    assert!(cause(Pdf, pdf(&[hello("Mute")])).to_string().contains("which letters"));
}

#[test]
fn a_sentence_keeps_its_amount_and_its_note_across_the_page() {
    let first =
        "BT /F 10 Tf 50 700 Td (Rest) Tj 4 Ts (1) Tj 0 Ts ( days are paid at the rate of) Tj ET ";
    let pages = [first.to_owned() + &at(50, 100, "1Not Sundays."), at(50, 700, "200 percent.")];
    check(
        Pdf,
        pdf(&pages),
        &["[page 1] Rest [† Not Sundays.] days are paid at the rate of 200 percent."],
    );
}

#[test]
fn marks_stay_apart_from_a_number_that_is_shorter_than_they_are() {
    let page = "BT /F 10 Tf 50 700 Td (5) Tj /F 6 Tf 4 Ts (12) Tj ET";
    check(Pdf, pdf(&[page]), &["[page 1] 5 [†12]"]);
}

#[test]
fn a_link_keeps_its_address() {
    check(Pdf, pdf(&[at(50, 785, "Claim")]), &["[page 1] [Claim](https://example.com/claim)"]);
}

#[test]
fn a_turned_page_reads_the_same_and_a_watermark_stays_apart() {
    let page = cells(500, &rows(&["City|Hotel|Meals", "Hue|40|10"]), true);
    let stamp = "BT /F 10 Tf .7 .7 -.7 .7 160 480 Tm (DRAFT) Tj ET";
    let turned = format!("0 1 -1 0 600 0 cm {page}{stamp}");
    check(Pdf, pdf(&[turned]), &["[page 1] DRAFT\nCity: Hue; Hotel: 40; Meals: 10"]);
}

#[test]
fn unusable_pdfs_name_their_cause() {
    assert_eq!(cause(Pdf, include_bytes!("../../../tests/files/locked.pdf")), Cause::Encrypted);
    assert_eq!(cause(Pdf, pdf(&[at(50, 30, "Scanned by an app") + "/Photo Do"])), Cause::Scanned);
    assert_eq!(cause(Pdf, pdf(&[""])), Cause::Empty);
    for corrupt in [&PDF[..PDF.len() / 2], b"not a PDF", &pdf(&["/Loop Do"])] {
        assert!(matches!(cause(Pdf, corrupt), Cause::Corrupt(_)));
    }
    let padding = " ".repeat(UNPACKED_LIMIT as usize + 1);
    assert_eq!(cause(Pdf, pdf(&[padding])), Cause::UnpacksTooLarge);
}

#[test]
fn the_pages_that_are_left_out_are_named() {
    let illustrated = at(50, 700, "The map below shows where to park your bike.") + "/Photo Do";
    let content = Pdf.read(&pdf(&["/Photo Do", &illustrated])).unwrap();
    assert_eq!(content.excerpts[0].page, Some(2));
    assert!(content.warnings[0].starts_with("page 1: left out (scanned"));
}
