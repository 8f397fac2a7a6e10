//! `frontdesk search`: the passages that the FAQ agent would get for each question.

use anyhow::Result;
use frontdesk_core::ports::{Knowledge, Passage, Scope};
use frontdesk_knowledge::{Library, with_labelled_rows};
use serde::Serialize;

use crate::arguments::Common;
use crate::console::answer_each_line;
use crate::documents::Documents;
use crate::embeddings::or_by_keyword;
use crate::wiring::Setup;

#[derive(Serialize)]
struct Searched {
    question: String,
    passages: Vec<Passage>,
}

pub(crate) async fn run(common: &Common, limit: usize, groups: &[String]) -> Result<()> {
    let setup = Setup::load(common).await?;
    let index = Documents::new(&setup.settings).index()?;
    let embeddings = setup.embeddings()?;
    let library = Library::new(index, embeddings.embedder())?;
    or_by_keyword(embeddings.embed_documents(&library, setup.settings.docs.as_deref()).await);

    let scope =
        Scope { closed: setup.settings.config.documents.closed_to(groups), ..Scope::default() };
    let search = async |question: String| {
        let mut passages = library.search(&question, &scope, limit).await?.passages;
        for passage in &mut passages {
            // Lines are counted anew without the tables' headers.
            let before =
                |line: &usize| passage.text.lines().take(*line).collect::<Vec<_>>().join("\n");
            let rows =
                passage.other_rows.iter().map(|it| with_labelled_rows(&before(it)).lines().count());
            (passage.other_rows, passage.text) =
                (rows.collect(), with_labelled_rows(&passage.text));
        }
        Ok(Searched { question, passages })
    };
    answer_each_line(search, |question| Searched { question, passages: Vec::new() }).await
}
