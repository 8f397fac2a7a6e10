//! The answers that `sam deploy --guided` saved.

use std::io::ErrorKind;
use std::path::Path;

use serde::Deserialize;

use super::PublishError;

#[derive(Debug, Default, PartialEq, Eq, Deserialize)]
pub(super) struct Saved {
    pub(super) stack_name: Option<String>,
    pub(super) region: Option<String>,
    pub(super) profile: Option<String>,
}

#[derive(Default, Deserialize)]
#[serde(default)]
struct File {
    default: Environment,
}

#[derive(Default, Deserialize)]
#[serde(default)]
struct Environment {
    deploy: Command,
    global: Command,
}

#[derive(Default, Deserialize)]
#[serde(default)]
struct Command {
    parameters: Saved,
}

impl Saved {
    /// What holds for the stack that was asked for, if one was.
    pub(super) fn about(self, stack: Option<&str>) -> Self {
        match stack {
            Some(stack) if self.stack_name.as_deref() != Some(stack) => {
                Self { stack_name: Some(stack.to_owned()), ..Self::default() }
            }
            _ => self,
        }
    }
}

/// A missing file has saved nothing.
pub(super) fn read(path: &Path) -> Result<Saved, PublishError> {
    match std::fs::read_to_string(path) {
        Ok(text) => parse(&text).map_err(|error| error.to_string()),
        Err(error) if error.kind() == ErrorKind::NotFound => Ok(Saved::default()),
        Err(error) => Err(error.to_string()),
    }
    .map_err(|cause| PublishError::Samconfig { file: path.display().to_string(), cause })
}

fn parse(text: &str) -> Result<Saved, toml::de::Error> {
    let file: File = toml::from_str(text.trim_start_matches('\u{feff}'))?;
    let (deploy, global) = (file.default.deploy.parameters, file.default.global.parameters);
    Ok(Saved {
        stack_name: deploy.stack_name.or(global.stack_name),
        region: deploy.region.or(global.region),
        profile: deploy.profile.or(global.profile),
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    const GUIDED: &str = "\u{feff}version = 0.1\r\n\
        [default.global.parameters]\r\nstack_name = \"desk\"\r\nregion = \"us-east-1\"\r\n\
        [default.deploy.parameters]\r\nregion = \"eu-west-1\"\r\nresolve_s3 = true\r\n";

    #[test]
    fn the_deploy_section_wins_over_the_global_one() {
        for asked in [None, Some("desk")] {
            let saved = parse(GUIDED).unwrap().about(asked);
            assert_eq!(saved.stack_name.as_deref(), Some("desk"));
            assert_eq!(saved.region.as_deref(), Some("eu-west-1"));
        }
    }

    #[test]
    fn another_stack_does_not_inherit_the_saved_region() {
        let saved = parse(GUIDED).unwrap().about(Some("trial"));
        assert_eq!(saved, Saved { stack_name: Some("trial".into()), ..Saved::default() });
    }
}
