//! The few things that an administrator's commands read from an account. Each is one signed `GET`,
//! which is not worth the build time of four more SDK crates.

use std::collections::HashMap;
use std::error::Error;
use std::time::{Duration, SystemTime};

use aws_config::SdkConfig;
use aws_credential_types::Credentials;
use aws_credential_types::provider::ProvideCredentials;
use aws_sigv4::http_request::{SignableBody, SignableRequest, SigningSettings, sign};
use aws_sigv4::sign::v4::SigningParams;
use aws_smithy_xml::decode::{Document, ScopedDecoder, XmlDecodeError, try_data};
use reqwest::{StatusCode, Url};
use serde_json::Value;

use super::PublishError;
use crate::Cause;

const TIMEOUT: Duration = Duration::from_secs(30);

pub struct Account {
    region: String,
    /// That of an emulator.
    endpoint: Option<String>,
    credentials: Credentials,
}

pub(super) struct Stack {
    pub(super) outputs: HashMap<String, String>,
    pub(super) parameters: HashMap<String, String>,
}

impl Account {
    pub async fn sign_in(sdk: &SdkConfig) -> Result<Self, PublishError> {
        let region = sdk.region().ok_or(PublishError::NoRegion)?.to_string();
        let none = || PublishError::NoCredentials("none are configured".into());
        let loaded = sdk.credentials_provider().ok_or_else(none)?.provide_credentials().await;
        let credentials = loaded.map_err(|error| PublishError::NoCredentials(causes(&error)))?;
        Ok(Self { region, endpoint: sdk.endpoint_url().map(str::to_owned), credentials })
    }

    /// Lambda's `GetAccountSettings`.
    pub async fn lambda_settings(&self) -> Result<Option<Value>, String> {
        self.json("lambda", &["2016-08-19", "account-settings"], &[]).await
    }

    /// Bedrock's `GetGuardrail`.
    pub async fn guardrail(&self, id: &str, version: &str) -> Result<Option<Value>, String> {
        self.json("bedrock", &["guardrails", id], &[("guardrailVersion", version)]).await
    }

    /// What SES has at a path such as `["identities", "example.com"]`.
    pub async fn ses(&self, path: &[&str]) -> Result<Option<Value>, String> {
        self.json("ses", &[&["v2", "email"], path].concat(), &[]).await
    }

    pub(super) async fn stack(&self, name: &str) -> Result<Stack, PublishError> {
        let describe = async || -> Result<Stack, Cause> {
            let query =
                [("Action", "DescribeStacks"), ("Version", "2010-05-15"), ("StackName", name)];
            let (status, xml) = self.get("cloudformation", &[], &query).await?;
            if !status.is_success() {
                let message = texts(&xml, "Message").ok().and_then(|mut messages| messages.pop());
                return Err(message.unwrap_or_else(|| format!("HTTP {status}")).into());
            }
            // Each has one key and one value.
            let pairs = |kind: &str| -> Result<_, Cause> {
                let [keys, values] = ["Key", "Value"].map(|it| texts(&xml, &format!("{kind}{it}")));
                Ok(keys?.into_iter().zip(values?).collect())
            };
            Ok(Stack { outputs: pairs("Output")?, parameters: pairs("Parameter")? })
        };
        describe().await.map_err(|cause| PublishError::Lookup {
            stack: name.to_owned(),
            region: self.region.clone(),
            cause: causes(&*cause),
        })
    }

    /// `None` if there is no such thing.
    async fn json(
        &self,
        service: &str,
        path: &[&str],
        query: &[(&str, &str)],
    ) -> Result<Option<Value>, String> {
        let (status, body) = self.get(service, path, query).await.map_err(|it| causes(&*it))?;
        let json: Value = body.parse().unwrap_or_default();
        let message = json["message"].as_str().or(json["Message"].as_str());
        match status {
            StatusCode::NOT_FOUND => Ok(None),
            StatusCode::OK if json.is_object() => Ok(Some(json)),
            _ => Err(format!("HTTP {status}: {}", message.unwrap_or("the answer cannot be read"))),
        }
    }

    async fn get(
        &self,
        service: &str,
        path: &[&str],
        query: &[(&str, &str)],
    ) -> Result<(StatusCode, String), Cause> {
        let (host, region) = (if service == "ses" { "email" } else { service }, &self.region);
        let domain = if region.starts_with("cn-") { "amazonaws.com.cn" } else { "amazonaws.com" };
        let standard = format!("https://{host}.{region}.{domain}");
        let endpoint = self.endpoint.as_ref().unwrap_or(&standard).trim_end_matches('/');
        let path = Vec::from_iter(path.iter().map(|segment| encoded(segment))).join("/");
        let mut url = Url::parse(&format!("{endpoint}/{path}"))?;
        if !query.is_empty() {
            url.query_pairs_mut().extend_pairs(query);
        }
        let identity = self.credentials.clone().into();
        let parameters = SigningParams::builder()
            .identity(&identity)
            .region(region)
            .name(service)
            .time(SystemTime::now())
            .settings(SigningSettings::default())
            .build()?;
        let unsigned =
            SignableRequest::new("GET", url.as_str(), [].into_iter(), SignableBody::empty())?;
        let (signature, _) = sign(unsigned, &parameters.into())?.into_parts();
        let mut request = reqwest::Client::builder().timeout(TIMEOUT).build()?.get(url);
        for (name, value) in signature.headers() {
            request = request.header(name, value);
        }
        let response = request.send().await?;
        Ok((response.status(), response.text().await?))
    }
}

/// As the SDKs write a part of a path, such as an address or an ARN.
fn encoded(segment: &str) -> String {
    aws_smithy_http::label::fmt_string(segment, aws_smithy_http::label::EncodingStrategy::Default)
}

/// The SDK's outermost error says only that something failed.
fn causes(error: &(dyn Error + 'static)) -> String {
    let all = std::iter::successors(Some(error), |&error| error.source());
    let mut texts = Vec::from_iter(all.map(ToString::to_string));
    texts.dedup();
    texts.join(": ")
}

/// The text of each element with this name, at any depth.
fn texts(xml: &str, name: &str) -> Result<Vec<String>, XmlDecodeError> {
    fn below(parent: &mut ScopedDecoder, name: &str) -> Result<Vec<String>, XmlDecodeError> {
        let mut found = Vec::new();
        while let Some(mut element) = parent.next_tag() {
            if element.start_el().local() == name {
                found.push(try_data(&mut element)?.into_owned());
            } else {
                found.extend(below(&mut element, name)?);
            }
        }
        Ok(found)
    }

    below(&mut Document::new(xml).root_element()?, name)
}
