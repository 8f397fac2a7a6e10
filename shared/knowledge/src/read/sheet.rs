//! Reads a sheet as questions and answers, or failing that, as tables.

use frontdesk_core::language::{fold, words};

use super::model::{Block, Cell, Table, Text};

/// Column names in English and Vietnamese, folded.
const QUESTION: &[&str] = &["q", "question", "questions", "faq", "cau hoi", "hoi"];
const ANSWER: &[&str] =
    &["a", "answer", "answers", "response", "reply", "cau tra loi", "tra loi", "dap", "giai dap"];

type Row = Vec<Cell>;

#[derive(Clone, Copy)]
struct Columns {
    question: usize,
    answer: usize,
}

pub(super) fn read(rows: Vec<Row>) -> Vec<Block> {
    let header =
        rows.iter().enumerate().find_map(|(n, row)| Some((n, named_columns(&plain(row))?)));
    if let Some((n, columns)) = header {
        return answers(rows[n + 1..].iter(), &plain(&rows[n]), columns);
    }
    let is_filled = |row: &&Row| row.iter().filter(|cell| !cell.text.is_blank()).count() > 1;
    let filled: Vec<&Row> = rows.iter().filter(is_filled).collect();
    let asks = |row: &Row| {
        row.iter().skip(2).all(|cell| cell.text.is_blank()) && row[0].text.plain().ends_with('?')
    };
    if !filled.is_empty() && filled.iter().filter(|row| asks(row)).count() * 2 >= filled.len() {
        let header = usize::from(!asks(filled[0]));
        return answers(filled[header..].iter().copied(), &[], Columns { question: 0, answer: 1 });
    }
    vec![Block::Table(Table { rows, is_sheet: true })]
}

/// The question heads its answer. Other columns follow under their names.
fn answers<'a>(
    rows: impl Iterator<Item = &'a Row>,
    header: &[String],
    Columns { question, answer }: Columns,
) -> Vec<Block> {
    let mut blocks = Vec::new();
    for row in rows.filter(|row| !names_questions(&plain(row))) {
        let cell =
            |column: usize| row.get(column).map(|cell| cell.text.clone()).unwrap_or_default();
        let mut text = cell(answer);
        if text.is_blank() {
            continue;
        }
        // Cells past the header are the rest of an answer whose commas were not quoted.
        (header.len().max(2)..row.len()).for_each(|column| text.join(", ", cell(column)));
        blocks.extend([Block::Heading(1, cell(question)), Block::Paragraph(text)]);
        for (column, name) in header.iter().enumerate().take(row.len()) {
            if column != question && column != answer && !name.is_empty() {
                blocks.push(Block::Item(format!("{name}:"), cell(column)));
            }
        }
    }
    blocks
}

fn plain(row: &Row) -> Vec<String> {
    row.iter().map(|cell| Text::plain(&cell.text)).collect()
}

pub(super) fn names_questions(row: &[String]) -> bool {
    named_columns(row).is_some()
}

fn named_columns(row: &[String]) -> Option<Columns> {
    let find = |names: &[&str]| {
        row.iter().position(|cell| {
            cell.len() < 40
                && names.contains(&words(&fold(cell)).collect::<Vec<_>>().join(" ").as_str())
        })
    };
    Some(Columns { question: find(QUESTION)?, answer: find(ANSWER)? })
}
