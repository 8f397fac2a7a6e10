//! `frontdesk search`: the passages that the FAQ agent would get for each question.

use anyhow::Result;
use frontdesk_core::ports::{Knowledge, Passage};
use frontdesk_knowledge::Library;
use serde::Serialize;

use crate::arguments::Common;
use crate::console::answer_each_line;
use crate::embeddings::or_by_keyword;
use crate::wiring::Setup;

#[derive(Serialize)]
struct Searched {
    question: String,
    passages: Vec<Passage>,
}

pub(crate) async fn run(common: &Common, limit: usize) -> Result<()> {
    let setup = Setup::load(common).await?;
    let index = setup.settings.index()?;
    let embeddings = setup.embeddings()?;
    let library = Library::new(index, embeddings.embedder())?;
    or_by_keyword(embeddings.embed_documents(&library, setup.settings.docs.as_deref()).await);

    let search = async |question: String| {
        let passages = library.search(&question, None, limit).await?.passages;
        Ok(Searched { question, passages })
    };
    answer_each_line(search, |question| Searched { question, passages: Vec::new() }).await
}
