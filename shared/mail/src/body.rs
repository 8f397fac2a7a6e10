//! Lays a mail's content out as text and as HTML.

use minijinja::{Environment, Error, UndefinedBehavior, Value, context};

use crate::content::{Content, Row};

pub(crate) struct Body {
    pub text: String,
    pub html: String,
}

impl Body {
    pub(crate) fn render(content: &Content) -> Result<Self, Error> {
        let values = context! {
            language => content.language,
            company => &content.company,
            id => &content.id,
            headline => &content.news.headline,
            canceled => content.canceled,
            greeting => &content.greeting,
            lead => &content.news.lead,
            comment => content.comment.as_ref().map(row),
            title => &content.title,
            rows => content.rows.iter().map(row).collect::<Value>(),
            link => &content.link,
            next => &content.news.next,
            footer => &content.footer,
        };
        let mut templates = Environment::new();
        templates.set_undefined_behavior(UndefinedBehavior::Strict);
        // The name's extension is what turns HTML escaping on.
        let render = |name, source| templates.render_named_str(name, source, &values);
        Ok(Self {
            text: render("notice.txt", include_str!("../assets/notice.txt"))? + "\n",
            html: render("notice.html", include_str!("../assets/notice.html"))? + "\n",
        })
    }
}

fn row(row: &Row) -> Value {
    context! { label => row.label, lines => row.text.lines().collect::<Value>() }
}
