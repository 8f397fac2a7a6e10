//! Reads questions with their answering sources, as JSON lines or in SQuAD's format.

use std::path::Path;

use anyhow::{Context, Result, bail, ensure};
use frontdesk_core::language::{Language, detect};
use frontdesk_knowledge::{Document, read_folder};
use serde::Deserialize;
use serde_json::Value;
use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;

use crate::files;

#[derive(Debug, Deserialize)]
pub(super) struct Question {
    pub(super) question: String,
    lang: Option<String>,
    /// The file that answers. It must be given, as null where none does.
    #[serde(deserialize_with = "Option::deserialize")]
    pub(super) source: Option<String>,
    /// A passage of any file answers if it holds one of these.
    #[serde(default)]
    pub(super) facts: Vec<String>,
}

impl Question {
    pub(super) fn language(&self) -> &str {
        self.lang.as_deref().unwrap_or("unknown")
    }

    /// A question may name its file without the folders above it.
    pub(super) fn is_answered_by(&self, source: &str) -> bool {
        let folders = self.source.as_deref().and_then(|wanted| source.strip_suffix(wanted));
        folders.is_some_and(|folders| folders.is_empty() || folders.ends_with('/'))
    }

    pub(super) fn strip_diacritics(&mut self) {
        let letters = self.question.nfd().filter(|c| !is_combining_mark(*c));
        self.question = letters.collect::<String>().replace('đ', "d").replace('Đ', "D");
    }
}

pub(super) struct QuestionSet {
    pub(super) documents: Vec<Document>,
    pub(super) questions: Vec<Question>,
    /// False for SQuAD, whose questions are not ones that a help desk should take up.
    pub(super) for_the_desk: bool,
}

#[derive(Deserialize)]
struct Squad {
    data: Vec<Article>,
}

#[derive(Deserialize)]
struct Article {
    paragraphs: Vec<Paragraph>,
}

#[derive(Deserialize)]
struct Paragraph {
    context: String,
    qas: Vec<Asked>,
}

#[derive(Deserialize)]
struct Asked {
    question: String,
    #[serde(default)]
    is_impossible: bool,
}

pub(super) fn read(path: &Path, docs: Option<&Path>) -> Result<QuestionSet> {
    let text = files::read(path)?;
    let name = path.display();
    let squad = serde_json::from_str::<Value>(&text).ok().filter(|json| json.get("data").is_some());
    match (squad, docs) {
        (Some(squad), None) => {
            let squad =
                serde_path_to_error::deserialize(squad).with_context(|| name.to_string())?;
            let set = from_squad(squad);
            ensure!(!set.questions.is_empty(), "{name} has no questions");
            Ok(set)
        }
        (Some(_), Some(_)) => {
            bail!("{name} is a SQuAD file and has its own paragraphs: drop --docs")
        }
        (None, docs) => {
            let questions: Vec<Question> = files::json_lines(&text, path)?;
            let docs =
                docs.with_context(|| format!("give --docs, the folder that {name} asks about"))?;
            let reading = read_folder(docs)?;
            reading.skipped.iter().for_each(|skipped| eprintln!("warning: skipped {skipped}"));
            ensure!(!reading.documents.is_empty(), "{} has no documents", docs.display());
            Ok(QuestionSet { documents: reading.documents, questions, for_the_desk: true })
        }
    }
}

/// Titles are left out: they are the same English words in every translation.
fn from_squad(squad: Squad) -> QuestionSet {
    let mut set = QuestionSet { documents: Vec::new(), questions: Vec::new(), for_the_desk: false };
    let paragraphs: Vec<Paragraph> = squad.data.into_iter().flat_map(|a| a.paragraphs).collect();
    let lang =
        paragraphs.first().and_then(|first| detect(&first.context)).map(|found| match found {
            Language::English => "en",
            Language::Vietnamese => "vi",
        });
    for (paragraph, number) in paragraphs.into_iter().zip(1..) {
        // A bare number, because any other name would be searched along with the text.
        let source = format!("{number}");
        set.documents.push(Document::from_text(&source, "", &paragraph.context));
        set.questions.extend(paragraph.qas.into_iter().map(|asked| Question {
            question: asked.question,
            lang: lang.map(String::from),
            source: (!asked.is_impossible).then(|| source.clone()),
            facts: Vec::new(),
        }));
    }
    set
}
