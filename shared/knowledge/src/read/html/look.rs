//! How an element looks, from its tag, its own style and the page's style sheets.

use scraper::{ElementRef, Html, Selector};

use crate::read::model::{Numerals, Style, SymbolFont};

/// Each is tried on every element.
const RULE_LIMIT: usize = 500;
const UNSEEN: &[&str] =
    &["head", "title", "script", "style", "noscript", "template", "nav", "svg", "iframe", "select"];

#[derive(Default)]
pub(super) struct Sheets {
    /// Only those that bear on the text.
    rules: Vec<(Selector, Look)>,
    /// A script may open what a sheet has folded away, such as the answers of an FAQ.
    has_scripts: bool,
    pub has_too_many_rules: bool,
}

/// What some declarations set.
#[derive(Default, Clone, Copy, PartialEq)]
pub(super) struct Look {
    hidden: Option<bool>,
    struck: Option<bool>,
    raised: Option<bool>,
    bold: Option<bool>,
    font: Option<SymbolFont>,
    pub numerals: Option<Numerals>,
}

impl Sheets {
    pub(super) fn of(page: &Html) -> Self {
        let named = |name| {
            page.root_element().descendent_elements().filter(move |it| it.value().name() == name)
        };
        let mut sheets = Self { has_scripts: named("script").next().is_some(), ..Self::default() };
        for sheet in named("style").filter(|sheet| sheet.attr("media") != Some("print")) {
            let css = sheet.text().collect::<String>().replace("<!--", "").replace("-->", "");
            let mut parts = css.split("/*");
            let first = parts.next().unwrap_or_default();
            let rest = parts.map(|part| part.split_once("*/").unwrap_or_default().1);
            sheets.add(&std::iter::once(first).chain(rest).collect::<String>());
        }
        sheets.has_too_many_rules = sheets.rules.len() > RULE_LIMIT;
        sheets.rules.truncate(RULE_LIMIT);
        sheets
    }

    /// Rules within `@media` and the like hold only on some screens, and are passed over.
    fn add(&mut self, css: &str) {
        let mut depth = 0_usize;
        for rule in css.split('}') {
            depth += rule.matches('{').count();
            if let (1, Some((selectors, declarations))) = (depth, rule.split_once('{')) {
                let look = Look::declared(declarations);
                let selector = selectors.rsplit(';').next().and_then(|it| Selector::parse(it).ok());
                let is_telling = [look.struck, look.raised, look.bold].contains(&Some(true))
                    || look.hidden.is_some()
                    || look.font.is_some()
                    || look.numerals.is_some();
                self.rules.extend(selector.filter(|_| is_telling).map(|it| (it, look)));
            }
            depth = depth.saturating_sub(1);
        }
    }

    /// Nothing if the element is not shown. A later rule wins, whatever its selector.
    pub(super) fn look(&self, element: ElementRef<'_>, is_block: bool) -> Option<Look> {
        let name = element.value().name();
        if UNSEEN.contains(&name)
            || element.attr("hidden").is_some()
            || element.attr("role") == Some("navigation")
        {
            return None;
        }
        let mut look = Look {
            hidden: None,
            struck: matches!(name, "del" | "s" | "strike").then_some(true),
            raised: (name == "sup").then_some(true),
            bold: matches!(name, "b" | "strong").then_some(true),
            font: element.attr("face").and_then(SymbolFont::named),
            numerals: element.attr("type").map(Numerals::named),
        };
        for (_, rule) in self.rules.iter().filter(|(selector, _)| selector.matches(&element)) {
            look = rule.over(look);
        }
        look.hidden = look.hidden.filter(|_| !(is_block && self.has_scripts));
        let look = Look::declared(element.attr("style").unwrap_or_default()).over(look);
        (look.hidden != Some(true)).then_some(look)
    }
}

impl Look {
    fn declared(declarations: &str) -> Self {
        let mut look = Self::default();
        for (name, value) in declarations.split(';').filter_map(|it| it.split_once(':')) {
            let value = value.to_ascii_lowercase().replace("!important", "");
            match (&*name.trim().to_ascii_lowercase(), value.trim()) {
                ("display", value) => look.hidden = Some(value == "none"),
                ("visibility", "hidden") => look.hidden = Some(true),
                ("text-decoration" | "text-decoration-line", value) => {
                    look.struck = Some(value.contains("line-through"));
                }
                ("vertical-align", "super") => look.raised = Some(true),
                ("font-weight", value) => {
                    look.bold = Some(value.starts_with(['b', '6', '7', '8', '9']));
                }
                ("font-family", value) => look.font = SymbolFont::named(value),
                ("list-style" | "list-style-type", value) if value != "none" => {
                    look.numerals = Some(Numerals::named(value));
                }
                _ => {}
            }
        }
        look
    }

    fn over(self, under: Self) -> Self {
        Self {
            hidden: self.hidden.or(under.hidden),
            struck: self.struck.or(under.struck),
            raised: self.raised.or(under.raised),
            bold: self.bold.or(under.bold),
            font: self.font.or(under.font),
            numerals: self.numerals.or(under.numerals),
        }
    }

    /// A line through a parent runs through all that it holds.
    pub(super) fn within(self, parent: &Style) -> Style {
        Style {
            struck: parent.struck || self.struck == Some(true),
            raised: parent.raised || self.raised == Some(true),
            bold: self.bold.unwrap_or(parent.bold),
            link: parent.link.clone(),
            font: self.font.or(parent.font),
        }
    }
}
