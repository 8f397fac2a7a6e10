//! A stack's outputs. It takes one signed request, which is not worth the build time of the whole
//! CloudFormation SDK.

use std::collections::HashMap;
use std::time::{Duration, SystemTime};

use aws_config::SdkConfig;
use aws_credential_types::Credentials;
use aws_credential_types::provider::ProvideCredentials;
use aws_sigv4::http_request::{SignableBody, SignableRequest, SigningSettings, sign};
use aws_sigv4::sign::v4::SigningParams;
use aws_smithy_xml::decode::{Document, ScopedDecoder, XmlDecodeError, try_data};
use reqwest::Url;

use super::PublishError;
use crate::Cause;

const TIMEOUT: Duration = Duration::from_secs(30);

pub(super) async fn read(
    sdk: &SdkConfig,
    stack: &str,
) -> Result<HashMap<String, String>, PublishError> {
    let region = sdk.region().ok_or(PublishError::NoRegion)?.as_ref();
    let provider = sdk.credentials_provider().ok_or(PublishError::NoCredentials)?;
    let credentials = provider.provide_credentials().await.or(Err(PublishError::NoCredentials))?;
    let domain = if region.starts_with("cn-") { "amazonaws.com.cn" } else { "amazonaws.com" };
    let standard = format!("https://cloudformation.{region}.{domain}");
    let endpoint = sdk.endpoint_url().unwrap_or(&standard);
    describe_stack(endpoint, region, credentials, stack).await.map_err(|cause| {
        let cause = cause.to_string();
        PublishError::Lookup { stack: stack.to_owned(), region: region.to_owned(), cause }
    })
}

async fn describe_stack(
    endpoint: &str,
    region: &str,
    credentials: Credentials,
    stack: &str,
) -> Result<HashMap<String, String>, Cause> {
    let query = [("Action", "DescribeStacks"), ("Version", "2010-05-15"), ("StackName", stack)];
    let url = Url::parse_with_params(endpoint, query)?;
    let identity = credentials.into();
    let parameters = SigningParams::builder()
        .identity(&identity)
        .region(region)
        .name("cloudformation")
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
    let (status, xml) = (response.status(), response.text().await?);
    if !status.is_success() {
        let message = texts(&xml, "Message").ok().and_then(|mut messages| messages.pop());
        return Err(message.unwrap_or_else(|| format!("HTTP {status}")).into());
    }
    // Every output has one key and one value.
    Ok(texts(&xml, "OutputKey")?.into_iter().zip(texts(&xml, "OutputValue")?).collect())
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
