//! Markdown, HTML, text and CSV.

use super::Format::{Csv, Html, Markdown, Text};
use super::*;

#[test]
fn passages_follow_headings() {
    check(
        Markdown,
        "# Leave\nIntro.\n##Sick\nCall **in**,\nearly.\n### Notes\n3. Ask\n4. [Rest](http://x)\n## Closed at Tết",
        &[
            "[Leave] Intro.",
            "[Leave > Sick] Call in, early.",
            "[Leave > Sick > Notes] 3. Ask\n4. [Rest](http://x)",
            "[Leave] Closed at Tết",
        ],
    );
}

#[test]
fn front_matter_gives_only_its_title() {
    check(
        Markdown,
        "---\nowner: Lan\ntitle: \"Pay: FAQ\"\n---\nMonthly.",
        &["[Pay: FAQ] Monthly."],
    );
    check(Markdown, "+++\ntitle = 'Pay'\n+++\n# Salary\nMonthly.", &["[Salary] Monthly."]);
    check(Markdown, "---\nWe pay monthly.\n\n---\nBy bank.", &["[] We pay monthly.\nBy bank."]);
}

#[test]
fn placeholders_stay_and_struck_out_rules_go() {
    check(
        Markdown,
        "Name it <title>-<date>.<!-- draft --> You get ~~10~~ <b>12</b> days.\n\n#general is for news.",
        &["[] Name it <title>-<date>. You get 12 days.\n#general is for news."],
    );
}

#[test]
fn table_rows_name_their_columns() {
    let rows = ["[] City: Hue; Hotel: 40; Meals: 10"];
    check(Markdown, "| City | Hotel | Meals |\n|-|-|-|\n| Hue | 40 | 10 |", &rows);
    check(
        Markdown,
        "<table>\n<tr><td>City<td>Hotel<td>Meals\n\n<tr><td>Hue<td>40<td>10\n</table>",
        &rows,
    );
    check(
        Csv,
        "In USD\nCity,Hotel,Meals\nHue,40,10",
        &["[] In USD\nCity: Hue; Hotel: 40; Meals: 10"],
    );
    check(Text, "City\tHotel\tMeals\nHue\t40\t10", &rows);
    check(
        Html,
        "<table><tr><td>Tết<td>7<tr><td>May Day<td>1</table>",
        &["[] Tết | 7\nMay Day | 1"],
    );
}

#[test]
fn merged_cells_apply_to_all_that_they_cover() {
    check(
        Html,
        "<table><tr><th rowspan=2>Grade<th colspan=2>Days<tr><th>Sick<th>Annual
         <tr><td>A<td rowspan=2>10<td>15<tr><td>B<td>20<tr><td colspan=3>Pro rata</table>",
        &[
            "[] Grade: A; Days Sick: 10; Days Annual: 15\nGrade: B; Days Sick: 10; Days Annual: 20\nPro rata",
        ],
    );
}

#[test]
fn merged_cells_cannot_inflate_a_file() {
    let page = format!("<table>{}", "<tr><td>a<td colspan=50 rowspan=50>b".repeat(100));
    assert!(passages(Html, &page).concat().len() < page.len());
}

#[test]
fn a_long_table_is_cut_only_between_rows() {
    let rule = "One rule. Another rule. ".repeat(50);
    let found =
        passages(Markdown, format!("|N|Rule|\n|-|-|\n{}", format!("|1|{rule}|\n").repeat(3)));
    assert_eq!(found, vec![format!("[] N: 1; Rule: {}", rule.trim()); 3]);
}

#[test]
fn html_keeps_only_what_a_reader_sees() {
    check(
        Html,
        "<title>VPN</title><style>p{}</style><nav>Home</nav><script>x()</script>
         <table><tr><td><h2>Set&nbsp;up</h2><p>R&amp;D <i>first</i>.<p hidden>No<p style='display: none'>No</table>",
        &["[VPN > Set up] R&D first."],
    );
}

#[test]
fn nesting_is_read_up_to_a_limit() {
    check(Html, format!("{}Deep", "<span>".repeat(300)), &["[] Deep"]);
    for (format, level) in [(Html, "<div>"), (Markdown, ">"), (Markdown, "- "), (Csv, "<div><br>")]
    {
        assert_eq!(cause(format, level.repeat(200_000) + "Deep"), Cause::TooDeep, "{level}");
    }
}

#[test]
fn a_passage_keeps_its_table_and_its_links() {
    let page = "See <a href='https://example.com/a (1)'>the [new] form</a> or <a href=javascript:x()>this</a>.\
        <table><tr><th>Key<th>Use<tr><td>a|b<td><a href=mailto:it@example.com>IT</a></table>Done.";
    assert_eq!(
        Html.read(page.as_bytes()).unwrap().excerpts[0].text,
        "See [the (new) form](https://example.com/a%20%281%29) or this.\n\n\
         | Key | Use |\n|---|---|\n| a\\|b | [IT](mailto:it@example.com) |\n\nDone."
    );
}

#[test]
fn raised_text_never_joins_a_number() {
    check(
        Html,
        "<style>.up{vertical-align:super}</style><p>$20<sup><a href=#gone>3</a></sup>, 7<span class=up>1,2</span> \
         or 8² on the 1<sup>st</sup>, in 5 m<sup>2</sup>. Press [1].",
        &["[] $20 [†3], 7 [†1] [†2] or 8 [†2] on the 1st, in 5 m². Press [1]."],
    );
}

#[test]
fn a_long_note_follows_its_paragraph() {
    let note = "Keep the receipt. ".repeat(36);
    let found =
        passages(Markdown, format!("# Meals\nUp to $9[^n].\n# Taxis\nNone.\n\n[^n]: {note}"));
    assert_eq!(
        found,
        [format!("[Meals] Up to $9 [†1].\n[†1] {}", note.trim()), "[Taxis] None.".into()]
    );
}

#[test]
fn lists_are_numbered_as_the_page_shows_them() {
    check(
        Html,
        "<ol type=I start=4><li>A<ol style='list-style-type: lower-alpha'><li>B</ol><li><s>C</s><li value=9>D</ol>",
        &["[] IV. A\na. B\nIX. D"],
    );
}

#[test]
fn columns_get_their_own_names_or_none() {
    let contacts =
        "<table><tr><td>Post<td>Thu Ho<td>Room 4<tr><td>Keys<td>Nam Do<td>Room 9</table>";
    check(Html, contacts, &["[] Post | Thu Ho | Room 4\nKeys | Nam Do | Room 9"]);
    check(Csv, "Post,Room 4\nKeys,Room 9", &["[] Post | Room 4\nKeys | Room 9"]);
    check(
        Csv,
        "By,Thu\nOn,2027-01-04\nCity,Taxi,Bus\nHue,4,1",
        &["[] By, Thu\nOn, 2027-01-04\nCity: Hue; Taxi: 4; Bus: 1"],
    );
    check(Csv, "City,Taxi,Bus\n,USD,VND\nHue,4,900", &["[] City: Hue; Taxi USD: 4; Bus VND: 900"]);
    check(
        Csv,
        "City,Taxi\nHue,4\n,\nDesk,Owner\nPost,Thu",
        &["[] City: Hue; Taxi: 4\nDesk: Post; Owner: Thu"],
    );
    check(Csv, "Hue,40,10\nVinh,,12", &["[] Hue | 40 | 10\nVinh |  | 12"]);
    check(
        Csv,
        "Who,Limits,\nGrade,Taxi,Phone\nA,5,6",
        &["[] Who, Limits\nGrade: A; Taxi: 5; Phone: 6"],
    );
    check(
        Csv,
        ",2026,,2027,\nGrade,Min,Max,Min,Max\nA,1,2,3,4",
        &["[] Grade: A; 2026 Min: 1; 2026 Max: 2; 2027 Min: 3; 2027 Max: 4"],
    );
}

#[test]
fn text_files_have_headings_and_wrapped_lines() {
    check(
        Text,
        "Parking\n=======\n\nBikes are\nfree.\n- Lock it\n- Tag it\n\nCARS\nCars pay.\n\nVisitors\n\nAsk first.",
        &[
            "[Parking] Bikes are free.\n- Lock it\n- Tag it",
            "[Parking > CARS] Cars pay.",
            "[Parking > Visitors] Ask first.",
        ],
    );
}

#[test]
fn questions_and_answers_read_the_same_however_they_were_saved() {
    for saved in [
        "Question,Answer\nOpen?,\"Yes, at 8; daily\"\nFree?,No",
        "Staff FAQ;\n\nQUESTION;ANSWER;\r\nOpen?;\"Yes, at 8; daily\";\r\n;;\r\nFree?;No;\r\n",
        "sep=|\nQ|A\nOpen?|Yes, at 8; daily\nFree?|No",
        "Trả lời\tCâu hỏi\nYes, at 8; daily\tOpen?\nNo\tFree?",
        "Open?, \"Yes, at 8; daily\"\nFree?, No",
        "Asked,Told\nOpen?,\"Yes, at 8; daily\"\nFree?,No",
        "Question,Answer\nOpen?,Yes, at 8; daily\nUnanswered?,\nFree?,No",
    ] {
        assert_eq!(passages(Csv, saved), ["[Open?] Yes, at 8; daily", "[Free?] No"], "{saved}");
    }
}

#[test]
fn markup_in_a_cell_is_read_as_html() {
    check(
        Csv,
        "Q,A\n<b>Open?</b>,<p>Yes.</p><p>R&amp;D too.</p>\nName?,Use <date>",
        &["[Open?] Yes.\nR&D too.", "[Name?] Use <date>"],
    );
}

#[test]
fn other_columns_follow_the_answer() {
    check(Csv, "Team,Question,Answer\nHR,Open?,Yes", &["[Open?] Yes\nTeam: HR"]);
}

#[test]
fn an_unclosed_quote_is_refused_and_does_not_swallow_the_rest() {
    let refusal = cause(Csv, "Question,Answer\nOpen?,\"Yes\nFree?,No");
    assert_eq!(refusal.to_string(), "corrupt: a quote in row 2 is never closed");
}
