//! `frontdesk publish`: sends the configuration and the document index to a deployed stack.

use std::path::Path;

use anyhow::{Context, Result, ensure};
use frontdesk_aws::publish::Target;
use frontdesk_knowledge::Library;
use frontdesk_models::Provider;

use crate::arguments::{Common, EmbeddingSource};
use crate::console::{note, say};
use crate::documents::Documents;
use crate::embeddings::Embeddings;
use crate::settings::Settings;

pub(crate) async fn run(common: &Common, stack: Option<&str>) -> Result<()> {
    let provider = common.model.unwrap_or(Provider::Bedrock);
    let source = common.embeddings.unwrap_or(EmbeddingSource::Bedrock);
    ensure!(
        source != EmbeddingSource::Local,
        "the Lambdas cannot query an index with local embeddings; use --embeddings bedrock or none"
    );
    ensure!(
        provider != Provider::OpenAi,
        "the Lambdas cannot use --model openai; use bedrock or offline"
    );
    let settings = Settings::load(common)?;
    let index = Documents::new(&settings).index()?;
    if settings.file.is_none() {
        note(
            "warning: publishing the sample company's configuration; `frontdesk init` starts yours",
        );
    }
    if settings.docs.is_none() {
        note("warning: publishing the sample company's documents; --docs names yours");
    }

    // Before embedding, which costs time and money.
    let target = Target::find(stack, Path::new("samconfig.toml")).await?;
    let embeddings = Embeddings::start(source, &settings.config, Some(target.sdk_config()))?;
    let library = Library::new(index, embeddings.embedder())?;
    embeddings.embed_documents(&library, settings.docs.as_deref()).await.context(
        "nothing was published, because the documents could not be embedded \
         (--embeddings none searches by keyword)",
    )?;

    let index = library.index();
    let published = target.publish(&settings.config, provider, &index).await?;
    say(format_args!(
        "Published the configuration and {} passages to the stack {}: {}",
        index.len(),
        published.stack,
        published.url
    ))
}
