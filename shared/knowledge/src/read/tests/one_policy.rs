//! One policy, written in every format, gives the same facts. Text and CSV cannot strike words out.

use super::Format::*;
use super::files::{at, cells, docx, pdf, pptx, xlsx};
use super::office::{cell, paragraph, run, shape};
use super::*;

const LEAD: &str = "The allowance is $";
const TAIL: &str = " a day.";

struct Policy {
    struck: u32,
    amount: u32,
    note: String,
    /// With its header, and with gaps.
    table: Vec<Vec<String>>,
}

impl Policy {
    fn random(seed: u64) -> Self {
        let mut random = fastrand::Rng::with_seed(seed);
        let width = random.usize(3..=5);
        let mut table = vec![
            ["Perk", "Intern", "Staff", "Lead", "Head"][..width]
                .iter()
                .map(|it| it.to_string())
                .collect(),
        ];
        for name in &["Gym", "Company car", "Phone", "Dental cover"][..random.usize(2..=4)] {
            let filled = random.usize(1..width);
            let value = |column| match random.u8(..4) {
                0 | 1 if column != filled => String::new(),
                2 => "Yes".into(),
                _ => random.u32(1..1900).to_string(),
            };
            table.push(std::iter::once(name.to_string()).chain((1..width).map(value)).collect());
        }
        let note = format!("Receipts are needed above ${}.", random.u32(1..99));
        Self { struck: random.u32(1..999), amount: random.u32(1..999), note, table }
    }

    fn facts(&self) -> Vec<String> {
        let rows = self.table[1..].iter().map(|row| {
            let named = self.table[0].iter().zip(row).filter(|(_, value)| !value.is_empty());
            Vec::from_iter(named.map(|(name, value)| format!("{name}: {value}"))).join("; ")
        });
        let sentence = format!("{LEAD}{} [† {}]{TAIL}", self.amount, self.note);
        std::iter::once(sentence).chain(rows).collect()
    }

    fn rows(
        &self,
        row: impl Fn(usize, String) -> String,
        cell: impl Fn(usize, usize, &str) -> String,
    ) -> String {
        let rows = self.table.iter().enumerate().map(|(n, cells)| {
            row(n, cells.iter().enumerate().map(|(column, text)| cell(n, column, text)).collect())
        });
        rows.collect()
    }

    fn written_as(&self, format: Format) -> Vec<u8> {
        let Self { struck, amount, note, table } = self;
        let (old, new) = (struck.to_string(), amount.to_string());
        let office_rows = |cell: &dyn Fn(String) -> String| {
            self.rows(
                |_, it| format!("<tr>{it}</tr>"),
                |_, _, it| format!("<tc>{}</tc>", cell(paragraph(it))),
            )
        };
        let start = [run("", LEAD), run("<strike/>", &old), run("", &new)].concat();
        match format {
            Markdown => {
                let rule = |n| {
                    if n == 0 {
                        format!("|{}\n", "-|".repeat(table[0].len()))
                    } else {
                        String::new()
                    }
                };
                let rows =
                    self.rows(|n, it| format!("|{it}\n{}", rule(n)), |_, _, it| format!("{it}|"));
                format!("{LEAD}~~{old}~~{new}[^a]{TAIL}\n\n{rows}\n[^a]: {note}").into()
            }
            Html => {
                let rows = self.rows(|_, it| format!("<tr>{it}"), |_, _, it| format!("<td>{it}"));
                format!(
                    "<style>p .c7{{text-decoration:line-through}}</style><p>{LEAD}<span class=c7>{old}</span>{new}\
                     <sup><a href=#n id=r>1</a></sup>{TAIL}<table>{rows}</table><ol><li id=n>{note}<a href=#r>↩</a>"
                )
                .into()
            }
            Text => {
                let rows = self.rows(|_, it| it + "\n", |_, _, it| format!("{it:16}"));
                format!("{LEAD}{new}[1]{TAIL}\n\n{rows}\n[1] {note}").into()
            }
            Csv => {
                let rows = self.rows(|_, it| it + "\n", |_, _, it| format!("{it};"));
                format!("{LEAD}{new}¹{TAIL}\n{rows};\n¹ {note}").into()
            }
            Docx => {
                let rows = office_rows(&|it| it);
                let body = format!(
                    "<p>{start}<r><footnoteReference id='2'/></r>{}</p><tbl>{rows}</tbl>",
                    run("", TAIL)
                );
                docx(
                    &body,
                    &[("footnotes", &format!("<footnote id='2'>{}</footnote>", paragraph(note)))],
                )
            }
            Xlsx => {
                let mark = run("<vertAlign val='superscript'/>", "1");
                let place = |n: usize, column: usize| {
                    format!("{}{}", char::from(b'B' + column as u8), n + 3)
                };
                let rows = self.rows(
                    |_, it| format!("<row>{it}</row>"),
                    |n, column, it| cell(&place(n, column), &run("", it)),
                );
                let top = cell("A1", &format!("{start}{mark}{}", run("", TAIL)));
                let foot = cell("A20", &format!("{mark}{}", run("", note)));
                xlsx(
                    "Sheet1",
                    &format!("<sheetData><row>{top}</row>{rows}<row>{foot}</row></sheetData>"),
                    &[],
                )
            }
            Pptx => {
                let styled =
                    |settings, text: &str| format!("<r><rPr {settings}/><t>{text}</t></r>");
                let mark = styled("baseline='30000'", "1");
                let runs = [
                    run("", LEAD),
                    styled("strike='sngStrike'", &old),
                    run("", &new),
                    mark.clone(),
                    run("", TAIL),
                ];
                let rows = office_rows(&|it| format!("<txBody>{it}</txBody>"));
                let [top, foot] = [runs.concat(), mark + &run("", note)]
                    .map(|it| shape("subTitle", &format!("<p>{it}</p>")));
                pptx(&[&format!("{top}<graphicFrame><tbl>{rows}</tbl></graphicFrame>{foot}")], &[])
            }
            Pdf => {
                // Each of Helvetica's digits is 5.56 points wide at this size.
                let width = 5.56 * old.len() as f32;
                let mark = "/F 6 Tf 4 Ts (1) Tj /F 10 Tf 0 Ts";
                pdf(&[format!(
                    "{}BT /F 10 Tf 132 700 Td ({old}{new}) Tj {mark} ({TAIL}) Tj ET 132 703 {width} 0.5 re f {}\
                     BT 50 100 Td {mark} ({note}) Tj ET",
                    at(50, 700, LEAD),
                    cells(660, table, amount % 2 == 0),
                )])
            }
        }
    }
}

#[test]
fn every_format_gives_the_same_facts() {
    for seed in 0..60 {
        let policy = Policy::random(seed);
        for format in [Markdown, Html, Text, Csv, Docx, Xlsx, Pptx, Pdf] {
            let content = format.read(&policy.written_as(format)).unwrap();
            let texts = content.excerpts.iter().map(|it| with_labelled_rows(&it.text));
            let found = texts.collect::<Vec<_>>().join("\n");
            assert_eq!(found, policy.facts().join("\n"), "{format:?}, seed {seed}");
            assert_eq!(content.warnings, [""; 0]);
        }
    }
}
