//! A message in Block Kit. Mentions and links need `<`, which is escaped in all text.

use serde_json::{Value, json};

use crate::layout::{Block, plain};
use crate::markdown::{Span, Style};

pub(super) fn message(blocks: &[Block]) -> Value {
    json!({
        "text": escape(&plain(blocks)),
        "blocks": Vec::from_iter(blocks.iter().flat_map(block)),
        "mrkdwn": false,
        "parse": "none",
        "link_names": false,
        // Slack would otherwise fetch every address, the one-time link among them.
        "unfurl_links": false,
        "unfurl_media": false,
    })
}

fn block(block: &Block) -> Vec<Value> {
    let texts = match block {
        Block::Text(spans) => texts(spans),
        Block::Link { label, url } => vec![marked(format!("<{}|{}>", escape(url), escape(label)))],
        Block::Buttons(buttons) => {
            let buttons = buttons.iter().enumerate().map(|(number, it)| {
                let id = format!("button-{number}");
                let mut button = json!({"type": "button", "action_id": id, "text": literal(&it.label), "value": it.value});
                if it.is_primary {
                    button["style"] = "primary".into();
                }
                button
            });
            return vec![json!({"type": "actions", "elements": Vec::from_iter(buttons)})];
        }
    };
    texts.into_iter().map(|text| json!({"type": "section", "text": text})).collect()
}

/// mrkdwn cannot escape its marks, so unstyled text that has one goes as it is, and its links follow.
fn texts(spans: &[Span]) -> Vec<Value> {
    let (links, words): (Vec<_>, Vec<_>) = spans.iter().partition(|it| it.style == Style::Link);
    let is_styled = words.iter().any(|it| it.style != Style::Plain);
    let has_mark = words.iter().any(|it| it.text.contains(['*', '_', '~', '`']));
    if is_styled || (!links.is_empty() && !has_mark) {
        return vec![marked(spans.iter().map(span).collect())];
    }
    let mut texts = vec![literal(&String::from_iter(spans.iter().map(|it| it.text.as_str())))];
    if !links.is_empty() {
        texts.push(marked(Vec::from_iter(links.into_iter().map(span)).join("\n")));
    }
    texts
}

fn literal(text: &str) -> Value {
    json!({"type": "plain_text", "text": escape(text), "emoji": false})
}

/// `verbatim` keeps "@here" from becoming a mention.
fn marked(text: String) -> Value {
    json!({"type": "mrkdwn", "text": text, "verbatim": true})
}

fn span(Span { style, text }: &Span) -> String {
    let text = escape(text);
    // A mark counts only where it touches a word.
    let between = |mark| match text.trim() {
        "" => text.clone(),
        words => text.replacen(words, &format!("{mark}{words}{mark}"), 1),
    };
    match style {
        Style::Plain => text,
        Style::Bold => between("*"),
        Style::Italic => between("_"),
        Style::Code if text.contains('\n') => between("```"),
        Style::Code => between("`"),
        Style::Link => format!("<{text}>"),
    }
}

fn escape(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;")
}

#[cfg(test)]
mod tests {
    use frontdesk_core::ports::channel::Part;
    use proptest::prelude::*;

    use super::*;
    use crate::layout::messages;

    /// Of each block.
    fn sections(part: Part) -> Vec<Vec<String>> {
        let text = |section: &Value| section["text"]["text"].as_str().unwrap().to_owned();
        let blocks = messages(&[part], "").into_iter().flatten();
        blocks.map(|it| block(&it).iter().map(text).collect()).collect()
    }

    #[test]
    fn show_typed_marks_as_typed_and_keep_the_links() {
        let typed = "Delete *old* and _tmp_, as https://x.vn/a and https://x.vn/b say";
        let sent = message(&messages(&[Part::Text(typed.into())], "")[0]);
        assert_eq!(sent["blocks"][0]["text"]["type"], "plain_text");
        assert_eq!(sent["blocks"][1]["text"]["type"], "mrkdwn");
        assert_eq!(
            sections(Part::Text(typed.into())),
            [[typed, "<https://x.vn/a>\n<https://x.vn/b>"]]
        );
    }

    #[test]
    fn write_markdown_as_mrkdwn_with_no_mention_or_hidden_link() {
        for (markdown, expected) in [
            (
                "# Leave\n\nYou get **12 days** [1].\n\n3. *Ask*\n4. Run `a<b`\n   - now",
                "*Leave*\nYou get *12 days* [1].\n\n3. _Ask_\n4. Run `a&lt;b`\n    • now",
            ),
            ("Try:\n```\ncd\nls\n```", "Try:\n\n```cd\nls```"),
            (
                "<!channel> <@U1> &lt;!here&gt;",
                "&lt;!channel&gt; &lt;@U1&gt; &amp;lt;!here&amp;gt;",
            ),
            ("[payroll](https://bad.example/a_b)", "payroll (<https://bad.example/a_b>)"),
            ("See https://x.vn/a_(b), or <an@x.vn>.", "See <https://x.vn/a_(b)>, or an@x.vn."),
            ("x https://bad.example|https://x.vn", "x <https://bad.example/>|https://x.vn"),
            (
                "https://x.vn@bad.example https://аpple.com",
                "https://x.vn@bad.example <https://xn--pple-43d.com/>",
            ),
            ("[a](javascript:b)", "a (javascript:b)"),
        ] {
            assert_eq!(sections(Part::Markdown(markdown.into())), [[expected]]);
        }
    }

    proptest! {
        #![proptest_config(ProptestConfig::with_cases(32))]

        #[test]
        fn split_any_text_to_fit_and_lose_none(text in "(ế|<|&|😀| |\n|\\*\\*|`|- |x{50,900}| https://x\\.vn/a ){0,300}") {
            let whole = sections(Part::Text(text.clone()));
            for section in whole.iter().chain(&sections(Part::Markdown(text.clone()))).flatten() {
                prop_assert!((1..=3_000).contains(&section.encode_utf16().count()));
            }
            let ink = |text: String| text.replace(|c: char| c.is_whitespace() || "<>".contains(c), "");
            prop_assert_eq!(ink(whole.iter().map(|it| it[0].as_str()).collect()), ink(escape(&text)));
        }
    }
}
