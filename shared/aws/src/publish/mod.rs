//! A deployed stack as its administrator reaches it: to send it a configuration and a document index,
//! and to read those back.

mod account;
mod samconfig;

use std::path::Path;
use std::sync::Arc;
use std::time::Duration;

use aws_config::timeout::TimeoutConfig;
use aws_config::{BehaviorVersion, Region, SdkConfig};
use aws_sdk_s3::Client;
use frontdesk_core::config::Config;
use frontdesk_knowledge::Index;
use frontdesk_models::Provider;

pub use self::account::Account;
use self::account::Stack;
use crate::bundle::{EDITION_KEY, INDEX_KEY};
use crate::sdk::describe;
use crate::{Bundle, BundleError, Edition, s3};

const DEFAULT_STACK: &str = "frontdesk";
const VERSION: &str = env!("CARGO_PKG_VERSION");
const UPLOAD_TIMEOUT: Duration = Duration::from_secs(600);

#[derive(Debug, thiserror::Error)]
pub enum PublishError {
    #[error("{file}: {cause}")]
    Samconfig { file: String, cause: String },
    #[error("no AWS region: set AWS_REGION, or run this where `sam deploy` saved samconfig.toml")]
    NoRegion,
    #[error(
        "no AWS credentials: {0}\nSign in as for `sam deploy`, such as with `aws login`, or set AWS_PROFILE"
    )]
    NoCredentials(String),
    #[error("cannot look up the stack {stack} in {region}: {cause}")]
    Lookup { stack: String, region: String, cause: String },
    #[error(
        "the stack {stack} has no output {output}: it is not a Frontdesk stack, or its deployment has not finished"
    )]
    NotFrontdesk { stack: String, output: &'static str },
    #[error(
        "the stack {stack} runs Frontdesk {deployed}, and this is {VERSION}: publish with the version that is deployed"
    )]
    OtherVersion { stack: String, deployed: String },
    #[error(
        "the index was embedded with {0}, which the deployed desk cannot query: use --embeddings bedrock or none"
    )]
    Embeddings(String),
    #[error("{key}: {problem}")]
    Setting { key: String, problem: String },
    #[error("cannot write {object} to the bucket {bucket}: {cause}")]
    Upload { object: &'static str, bucket: String, cause: String },
}

/// A deployed stack.
pub struct Target {
    sdk: SdkConfig,
    account: Account,
    stack: String,
    described: Stack,
    bucket: String,
    url: String,
}

impl Target {
    /// Finds the named stack, or else the one that `sam deploy` saved in `samconfig`. The saved
    /// region and profile apply to the saved stack, as they do for SAM.
    pub async fn find(stack: Option<&str>, samconfig: &Path) -> Result<Self, PublishError> {
        let saved = samconfig::read(samconfig)?.about(stack);
        let stack = saved.stack_name.unwrap_or_else(|| DEFAULT_STACK.to_owned());
        let mut loader = aws_config::defaults(BehaviorVersion::latest());
        if let Some(region) = saved.region {
            loader = loader.region(Region::new(region));
        }
        if let Some(profile) = saved.profile {
            loader = loader.profile_name(profile);
        }
        let sdk = loader.load().await;
        let account = Account::sign_in(&sdk).await?;
        let described = account.stack(&stack).await?;
        let take = |output| {
            let missing = || PublishError::NotFrontdesk { stack: stack.clone(), output };
            described.outputs.get(output).cloned().ok_or_else(missing)
        };
        let (bucket, url, deployed) = (take("BundleBucket")?, take("Url")?, take("Version")?);
        // The functions refuse keys that they do not know, which would close the desk.
        if deployed != VERSION {
            return Err(PublishError::OtherVersion { stack, deployed });
        }
        Ok(Self { sdk, account, stack, described, bucket, url })
    }

    /// The stack's region and credentials, for embedding the documents.
    pub fn sdk_config(&self) -> &SdkConfig {
        &self.sdk
    }

    pub fn account(&self) -> &Account {
        &self.account
    }

    pub fn name(&self) -> &str {
        &self.stack
    }

    /// The desk's address.
    pub fn url(&self) -> &str {
        &self.url
    }

    pub fn output(&self, name: &str) -> Option<&str> {
        self.described.outputs.get(name).map(String::as_str)
    }

    /// `None` if it is empty.
    pub fn parameter(&self, name: &str) -> Option<&str> {
        self.described.parameters.get(name).map(String::as_str).filter(|value| !value.is_empty())
    }

    /// As the functions would read them.
    pub async fn published(&self) -> Result<(Arc<Edition>, Arc<Index>), BundleError> {
        let bundle = Bundle::new(&self.sdk, self.bucket.clone(), Duration::ZERO);
        let index = bundle.object(INDEX_KEY, |bytes| Ok(Index::from_bytes(bytes)?));
        Ok((bundle.follow(Ok).get().await?, index.get().await?))
    }

    /// Can be repeated after a failure.
    pub async fn publish(
        &self,
        config: &Config,
        provider: Provider,
        index: &Index,
    ) -> Result<(), PublishError> {
        if let Some(other) = index.embedder_id().filter(|id| *id != config.models.embedding) {
            return Err(PublishError::Embeddings(other.to_owned()));
        }
        self.check(config)?;
        let edition = serde_json::to_vec(&Edition::new(provider, config.clone()))
            .map_err(|error| self.upload_error(EDITION_KEY, error.to_string()))?;
        // The configuration opens the desk, so it goes last.
        self.upload(INDEX_KEY, index.to_bytes()).await?;
        self.upload(EDITION_KEY, edition).await
    }

    /// Refuses what works only in the local program, and a secret that `template.yaml` lets no
    /// function read.
    fn check(&self, config: &Config) -> Result<(), PublishError> {
        let prefix = format!("{}/models/", self.stack);
        if config.models.openai.key_secret.as_ref().is_some_and(|id| !id.starts_with(&prefix)) {
            let problem = format!("expected a secret whose name starts with {prefix}");
            return Err(PublishError::Setting { key: "models.openai.key_secret".into(), problem });
        }
        let prefix = format!("{}/mcp/", self.stack);
        for (name, server) in &config.mcp {
            let (key, problem) = if !server.command.is_empty() {
                ("command", "the deployed desk cannot start programs: give the server's url".into())
            } else if server.token_env.is_some() {
                ("token_env", format!("the deployed desk needs token_secret = \"{prefix}{name}\""))
            } else if server.token_secret.as_ref().is_some_and(|id| !id.starts_with(&prefix)) {
                ("token_secret", format!("expected a secret whose name starts with {prefix}"))
            } else {
                continue;
            };
            return Err(PublishError::Setting { key: format!("mcp.{name}.{key}"), problem });
        }
        Ok(())
    }

    async fn upload(&self, object: &'static str, bytes: Vec<u8>) -> Result<(), PublishError> {
        let timeouts = TimeoutConfig::builder().operation_timeout(UPLOAD_TIMEOUT).build();
        let client = Client::from_conf(s3::config(&self.sdk).timeout_config(timeouts).build());
        let request = client.put_object().bucket(&self.bucket).key(object).body(bytes.into());
        let answer = request.send().await;
        answer.map(drop).map_err(|error| self.upload_error(object, describe("PutObject", &error)))
    }

    fn upload_error(&self, object: &'static str, cause: String) -> PublishError {
        PublishError::Upload { object, bucket: self.bucket.clone(), cause }
    }
}
