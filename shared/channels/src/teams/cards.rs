//! A message as an Adaptive Card. Its text is in text runs, where Teams reads no Markdown or mention.

use serde_json::{Value, json};

use crate::layout::{Block, plain};
use crate::markdown::{Span, Style};

const SUMMARY_CHARS: usize = 120;

pub(super) fn message(blocks: &[Block]) -> Value {
    let (mut body, mut actions) = (Vec::new(), Vec::new());
    for block in blocks {
        match block {
            Block::Text(spans) => body.extend(lines(spans)),
            Block::Link { label, url } => actions.push(json!({"type": "Action.OpenUrl", "title": label, "url": url})),
            Block::Buttons(buttons) => actions.extend(buttons.iter().map(|it| {
                json!({"type": "Action.Execute", "title": it.label, "verb": "press", "data": {"value": it.value}})
            })),
        }
    }
    let card = json!({"type": "AdaptiveCard", "version": "1.5", "msteams": {"width": "Full"}, "body": body, "actions": actions});
    json!({
        "type": "message",
        "summary": String::from_iter(plain(blocks).chars().filter(|c| !"<>".contains(*c)).take(SUMMARY_CHARS)),
        "attachments": [{"contentType": "application/vnd.microsoft.card.adaptive", "content": card}],
    })
}

/// A block for each, since not every client breaks a line within one.
fn lines(spans: &[Span]) -> Vec<Value> {
    let mut lines = vec![Vec::new()];
    for Span { style, text } in spans {
        for (number, piece) in text.split('\n').enumerate() {
            lines.extend((number > 0).then(Vec::new));
            if let Some(line) = lines.last_mut().filter(|_| !piece.is_empty()) {
                line.push(run(*style, piece));
            }
        }
    }
    let paragraphs = lines.split(Vec::is_empty).flat_map(|lines| lines.iter().enumerate());
    let spacing = |number| if number == 0 { "default" } else { "none" };
    paragraphs.map(|(number, runs)| json!({"type": "RichTextBlock", "spacing": spacing(number), "inlines": runs})).collect()
}

fn run(style: Style, text: &str) -> Value {
    let mut run = json!({"type": "TextRun", "text": text});
    match style {
        Style::Plain => {}
        Style::Bold => run["weight"] = "bolder".into(),
        Style::Italic => run["italic"] = true.into(),
        Style::Code => run["fontType"] = "monospace".into(),
        Style::Link => run["selectAction"] = json!({"type": "Action.OpenUrl", "url": text}),
    }
    run
}

#[cfg(test)]
mod tests {
    use frontdesk_core::ports::channel::Part;

    use crate::layout::messages;

    #[test]
    fn stay_under_80_kb_whatever_the_markup() {
        for piece in ["a\n", "`a` ", "**\"**\\\n", "http://a.b/ ", "\\\\"] {
            for blocks in messages(&[Part::Markdown(piece.repeat(3_000))], "") {
                assert!(
                    2 * super::message(&blocks).to_string().encode_utf16().count() < 80_000,
                    "{piece}"
                );
            }
        }
    }
}
