//! The Markdown that a passage holds: tables and links, and nothing else. A language model and the
//! page read it as it is, and search reads each row with the names of its columns.

/// A line of a passage, other than a table's header.
pub(crate) enum Line<'a> {
    Prose(&'a str),
    Row { labels: Vec<String>, cells: Vec<String> },
}

/// Each with its number among the lines of the text.
pub(crate) fn lines(text: &str) -> Vec<(usize, Line<'_>)> {
    let mut found = Vec::new();
    let mut labels = None;
    let mut lines = text.lines().enumerate().peekable();
    while let Some((n, line)) = lines.next() {
        match (cells(line), &labels) {
            (Some(names), _) if lines.next_if(|(_, next)| next.starts_with("|---|")).is_some() => {
                labels = Some(names);
            }
            (Some(cells), Some(labels)) => {
                found.push((n, Line::Row { labels: labels.clone(), cells }));
            }
            _ => {
                labels = None;
                found.extend((!line.is_empty()).then_some((n, Line::Prose(line))));
            }
        }
    }
    found
}

fn cells(line: &str) -> Option<Vec<String>> {
    let inner = line.strip_prefix("| ")?.strip_suffix(" |")?;
    Some(inner.split(" | ").map(|cell| cell.replace("\\|", "|")).collect())
}

/// A passage in which each table row can be read alone: `City: Hue; Hotel: 40`.
pub fn with_labelled_rows(text: &str) -> String {
    let lines = lines(text).into_iter().map(|(_, line)| match line {
        Line::Prose(text) => text.to_owned(),
        Line::Row { labels, cells } => labelled(&labels, &cells),
    });
    lines.collect::<Vec<_>>().join("\n")
}

/// Without labels, only its place tells a cell's column, so gaps are kept.
pub(crate) fn labelled(labels: &[String], cells: &[String]) -> String {
    if labels.iter().all(String::is_empty) {
        return cells.join(" | ").trim_end_matches([' ', '|']).trim_start().to_owned();
    }
    let filled = cells.iter().enumerate().filter(|(_, cell)| !cell.is_empty());
    let parts = filled.map(|(column, cell)| match labels.get(column) {
        Some(label) if !label.is_empty() => format!("{label}: {cell}"),
        _ => cell.clone(),
    });
    parts.collect::<Vec<_>>().join("; ")
}

/// What is indexed of a passage. The words of a link's address say nothing of its subject.
pub(crate) fn searchable(text: &str) -> String {
    let text = with_labelled_rows(text);
    let mut parts = text.split("](");
    let first = parts.next().unwrap_or_default().to_owned();
    parts.fold(first, |kept, part| match part.split_once(')') {
        Some((address, rest)) if !address.contains(' ') => kept + "]" + rest,
        _ => kept + "](" + part,
    })
}
