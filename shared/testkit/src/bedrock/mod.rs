//! A loopback Bedrock Runtime: Converse, ConverseStream, embeddings and ApplyGuardrail.

mod catalog;
mod control;
mod embeddings;
mod guardrail;
mod message;
mod routes;
mod rules;
#[cfg(test)]
mod rules_tests;
mod signature;
mod stream;

use std::collections::HashSet;
use std::ops::Deref;
use std::sync::{Arc, Mutex};

use aws_credential_types::Credentials;
use aws_credential_types::provider::SharedCredentialsProvider;
use aws_smithy_runtime_api::client::behavior_version::BehaviorVersion;
use aws_types::SdkConfig;
use aws_types::region::Region;
use frontdesk_core::testing::lock;

use self::guardrail::Policy;
pub(crate) use self::rules::check_conversation;
use crate::controls::Controls;
use crate::hold::Hold;
use crate::server::Server;

const REGION: &str = "us-east-1";
const DUMMY_KEY: &str = "loopback";

/// Scripts, faults and records are reached through [`Controls`], which it dereferences to.
pub struct Bedrock {
    server: Server,
    service: Arc<Service>,
}

#[derive(Default)]
struct Service {
    controls: Controls,
    policy: Mutex<Policy>,
    /// Digests of the prompt prefixes that have been cached.
    cache: Mutex<HashSet<u64>>,
    /// Those that were asked for over HTTP.
    holds: Mutex<Vec<Hold>>,
}

impl Bedrock {
    pub fn start() -> Self {
        Self::start_on(0)
    }

    pub fn start_on(port: u16) -> Self {
        let service = Arc::<Service>::default();
        Self { server: Server::start(port, routes::all(service.clone())), service }
    }

    pub fn url(&self) -> &str {
        &self.server.url
    }

    /// The variables that point a child process here, and away from any real account.
    pub fn env(&self) -> Vec<(&'static str, String)> {
        let variables = [
            ("AWS_ENDPOINT_URL_BEDROCK_RUNTIME", self.url()),
            ("AWS_REGION", REGION),
            ("AWS_ACCESS_KEY_ID", DUMMY_KEY),
            ("AWS_SECRET_ACCESS_KEY", DUMMY_KEY),
            ("AWS_BEARER_TOKEN_BEDROCK", ""),
            ("AWS_EC2_METADATA_DISABLED", "true"),
        ];
        variables.map(|(name, value)| (name, value.to_owned())).into()
    }

    /// The same for a client in this process. It reads nothing from the environment.
    pub fn sdk_config(&self) -> SdkConfig {
        let credentials = Credentials::new(DUMMY_KEY, DUMMY_KEY, None, None, "testkit");
        SdkConfig::builder()
            .behavior_version(BehaviorVersion::latest())
            .region(Region::from_static(REGION))
            .endpoint_url(self.url())
            .credentials_provider(SharedCredentialsProvider::new(credentials))
            .build()
    }

    /// Every guardrail blocks a text that holds `word`, in any letter case.
    pub fn block(&self, word: &str) {
        lock(&self.service.policy).blocked.push(word.to_lowercase());
    }

    /// Every guardrail replaces `word` with `{NAME}`.
    pub fn mask(&self, word: &str) {
        lock(&self.service.policy).masked.push(word.to_owned());
    }
}

impl Deref for Bedrock {
    type Target = Controls;

    fn deref(&self) -> &Controls {
        &self.service.controls
    }
}
