//! Sends a configuration and a document index to a deployed stack.

mod outputs;
mod samconfig;

use std::path::Path;
use std::time::Duration;

use aws_config::timeout::TimeoutConfig;
use aws_config::{BehaviorVersion, Region, SdkConfig};
use aws_sdk_s3::Client;
use frontdesk_core::config::Config;
use frontdesk_knowledge::Index;
use frontdesk_models::Provider;

use crate::bundle::{EDITION_KEY, INDEX_KEY};
use crate::sdk::describe;
use crate::{Edition, s3};

const DEFAULT_STACK: &str = "frontdesk";
const VERSION: &str = env!("CARGO_PKG_VERSION");
const UPLOAD_TIMEOUT: Duration = Duration::from_secs(600);

#[derive(Debug, thiserror::Error)]
pub enum PublishError {
    #[error("{file}: {cause}")]
    Samconfig { file: String, cause: String },
    #[error("no AWS region: set AWS_REGION, or run this where `sam deploy` saved samconfig.toml")]
    NoRegion,
    #[error("no AWS credentials: sign in as for `sam deploy`, or set AWS_PROFILE")]
    NoCredentials,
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
    #[error("the deployed desk cannot use the model provider {0}: choose bedrock or offline")]
    Provider(Provider),
    #[error(
        "the index was embedded with {0}, which the deployed desk cannot query: use --embeddings bedrock or none"
    )]
    Embeddings(String),
    #[error("mcp.{server}.{key}: {problem}")]
    ToolServer { server: String, key: &'static str, problem: String },
    #[error("cannot write {object} to the bucket {bucket}: {cause}")]
    Upload { object: &'static str, bucket: String, cause: String },
}

/// A deployed stack.
pub struct Target {
    sdk: SdkConfig,
    stack: String,
    bucket: String,
    url: String,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Published {
    pub stack: String,
    /// The desk's address.
    pub url: String,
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
        let mut outputs = outputs::read(&sdk, &stack).await?;
        let mut take = |output| {
            let missing = || PublishError::NotFrontdesk { stack: stack.clone(), output };
            outputs.remove(output).ok_or_else(missing)
        };
        let (bucket, url, deployed) = (take("BundleBucket")?, take("Url")?, take("Version")?);
        // The functions refuse keys that they do not know, which would close the desk.
        if deployed != VERSION {
            return Err(PublishError::OtherVersion { stack, deployed });
        }
        Ok(Self { sdk, stack, bucket, url })
    }

    /// The stack's region and credentials, for embedding the documents.
    pub fn sdk_config(&self) -> &SdkConfig {
        &self.sdk
    }

    /// Can be repeated after a failure.
    pub async fn publish(
        &self,
        config: &Config,
        provider: Provider,
        index: &Index,
    ) -> Result<Published, PublishError> {
        if !matches!(provider, Provider::Bedrock | Provider::Offline) {
            return Err(PublishError::Provider(provider));
        }
        if let Some(other) = index.embedder_id().filter(|id| *id != config.models.embedding) {
            return Err(PublishError::Embeddings(other.to_owned()));
        }
        self.check_tool_servers(config)?;
        let edition = serde_json::to_vec(&Edition::new(provider, config.clone()))
            .map_err(|error| self.upload_error(EDITION_KEY, error.to_string()))?;
        // The configuration opens the desk, so it goes last.
        self.upload(INDEX_KEY, index.to_bytes()).await?;
        self.upload(EDITION_KEY, edition).await?;
        Ok(Published { stack: self.stack.clone(), url: self.url.clone() })
    }

    fn check_tool_servers(&self, config: &Config) -> Result<(), PublishError> {
        // The only secrets that `template.yaml` lets the custom agents read.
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
            return Err(PublishError::ToolServer { server: name.clone(), key, problem });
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
