//! `frontdesk publish`: sends the configuration and the document index to a deployed stack.

use std::path::Path;

use anyhow::{Context, Result, bail, ensure};
use frontdesk_aws::publish::Target;
use frontdesk_channels::CHATS;
use frontdesk_core::config::Config;
use frontdesk_knowledge::Library;
use frontdesk_models::{OpenAiEndpoint, Provider};

use crate::arguments::{Common, EmbeddingSource};
use crate::channels::unreachable_team;
use crate::console::{note, say};
use crate::documents::Documents;
use crate::embeddings::Embeddings;
use crate::settings::{SAMCONFIG, Settings};

pub(crate) async fn run(common: &Common, stack: Option<&str>) -> Result<()> {
    let provider = common.model.unwrap_or(Provider::Bedrock);
    let source = common.embeddings.unwrap_or(EmbeddingSource::Bedrock);
    ensure!(
        source != EmbeddingSource::Local,
        "the Lambdas cannot query an index with local embeddings; use --embeddings bedrock or none"
    );
    let settings = Settings::load(common)?;
    let mut config = Config::clone(&settings.config);
    if provider == Provider::OpenAi {
        adopt_endpoint(&mut config)?;
    }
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
    let target = Target::find(stack, Path::new(SAMCONFIG)).await?;
    let chats = if target.output("ChannelsSecret").is_some() { &CHATS[..] } else { &[] };
    if let Some(fault) = unreachable_team(&config, chats) {
        bail!("{fault}: it must be in slack or teams, on a stack with Channels=true");
    }
    let embeddings = Embeddings::start(source, &settings.config, Some(target.sdk_config()))?;
    let library = Library::new(index, embeddings.embedder())?;
    embeddings.embed_documents(&library, settings.docs.as_deref()).await.context(
        "nothing was published, because the documents could not be embedded \
         (--embeddings none searches by keyword)",
    )?;

    let index = library.index();
    target.publish(&config, provider, &index).await?;
    say(format_args!(
        "Published the configuration and {} passages to the stack {}: {}",
        index.len(),
        target.name(),
        target.url()
    ))
}

/// The functions have none of this computer's variables, so what those say is published. The key is not.
fn adopt_endpoint(config: &mut Config) -> Result<()> {
    let endpoint = OpenAiEndpoint::from_env(config);
    endpoint.url()?;
    if endpoint.is_local() {
        note(
            "warning: the model's address is on this computer, which a deployed desk cannot reach",
        );
    }
    let openai = &mut config.models.openai;
    if endpoint.key.is_some() && openai.key_secret.is_none() {
        note("warning: OPENAI_API_KEY is not published; name a secret in models.openai.key_secret");
    }
    (openai.base_url, openai.model) = (endpoint.base_url, endpoint.model);
    Ok(())
}
