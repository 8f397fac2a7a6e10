//! Downloads a model into the Hugging Face cache, where other tools find and share it.
//!
//! `hf-hub` does this too, but brings a storage client larger than the rest of the program.

use std::error::Error;
use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};
use std::time::Duration;

use indicatif::{ProgressBar, ProgressStyle};
use reqwest::StatusCode;
use reqwest::blocking::Client;
use reqwest::header::RANGE;

use crate::LoadError;

const CONNECT_TIMEOUT: Duration = Duration::from_secs(10);
const DEFAULT_STALL_SECONDS: u64 = 20;
const BAR: &str = "Downloading the embedding model {wide_bar} {bytes}/{total_bytes}, {eta} left";

/// Some files of a repository at one commit, each with its size in bytes.
pub(crate) struct Snapshot {
    pub repository: &'static str,
    pub commit: &'static str,
    pub files: &'static [(&'static str, u64)],
}

pub(crate) struct Hub {
    endpoint: String,
    cache: PathBuf,
    offline: bool,
    stall: Duration,
}

impl Hub {
    /// Reads the variables that Hugging Face's own client does.
    pub(crate) fn from_variables(variable: impl Fn(&str) -> Option<String>) -> Self {
        let get = |name| variable(name).filter(|value| !value.is_empty());
        let path = |name, below| get(name).map(|folder| Path::new(&folder).join(below));
        let cache = (get("HF_HUB_CACHE").map(PathBuf::from))
            .or_else(|| path("HF_HOME", "hub"))
            .or_else(|| path("XDG_CACHE_HOME", "huggingface/hub"))
            .unwrap_or_else(|| {
                std::env::home_dir().unwrap_or_default().join(".cache/huggingface/hub")
            });
        let is_on =
            |value: String| ["1", "on", "yes", "true"].contains(&value.to_lowercase().as_str());
        let stall = get("HF_HUB_DOWNLOAD_TIMEOUT").and_then(|seconds| seconds.parse().ok());
        Self {
            endpoint: get("HF_ENDPOINT").unwrap_or_else(|| "https://huggingface.co".to_owned()),
            cache,
            offline: get("HF_HUB_OFFLINE").is_some_and(is_on),
            stall: Duration::from_secs(stall.unwrap_or(DEFAULT_STALL_SECONDS)),
        }
    }

    /// The folder that holds the snapshot's files, once all are there.
    pub(crate) fn fetch(&self, snapshot: &Snapshot) -> Result<PathBuf, LoadError> {
        let Snapshot { repository, commit, files } = snapshot;
        let name = format!("models--{}", repository.replace('/', "--"));
        let folder = self.cache.join(&name).join("snapshots").join(commit);
        let size_of = |file: &str| fs::metadata(folder.join(file)).map(|found| found.len()).ok();
        let missing = || files.iter().filter(|(file, size)| size_of(file) != Some(*size));
        if missing().next().is_none() {
            return Ok(folder);
        }
        if self.offline {
            return Err(LoadError::Offline(self.cache.clone()));
        }
        let unwritable = |error| unwritable(&self.cache, &error);
        // Another desk may be downloading too. The second one waits, and finds nothing missing.
        let _lock = lock(&self.cache.join(".locks").join(name), commit).map_err(unwritable)?;
        fs::create_dir_all(&folder).map_err(unwritable)?;
        let total: u64 = missing().map(|(_, size)| size).sum();
        let style =
            ProgressStyle::with_template(BAR).unwrap_or_else(|_| ProgressStyle::default_bar());
        let bar = ProgressBar::new(total).with_style(style);
        if bar.is_hidden() && total > 0 {
            tracing::info!("downloading the embedding model ({} MB), once", total / 1_000_000);
        }
        let endpoint = self.endpoint.trim_end_matches('/');
        let outcome = missing().try_for_each(|(file, size)| {
            let url = format!("{endpoint}/{repository}/resolve/{commit}/{file}");
            self.download(&url, &folder.join(file), *size, &bar)
        });
        bar.finish_and_clear();
        outcome.map(|()| folder.clone())
    }

    /// The file appears only when it is whole. An interrupted download resumes where it stopped.
    fn download(
        &self,
        url: &str,
        file: &Path,
        size: u64,
        bar: &ProgressBar,
    ) -> Result<(), LoadError> {
        let unwritable = |error| unwritable(&self.cache, &error);
        let failed = |reason: String| LoadError::Download { url: url.to_owned(), reason };
        let draft_path = file.with_extension("incomplete");
        let mut draft =
            File::options().create(true).append(true).open(&draft_path).map_err(unwritable)?;
        let mut have = Some(draft.metadata().map_err(unwritable)?.len())
            .filter(|have| *have < size)
            .unwrap_or(0);

        // The blocking client's timeout applies to each read, not to the whole body.
        let client = Client::builder().connect_timeout(CONNECT_TIMEOUT).timeout(self.stall).build();
        let mut response = client
            .and_then(|client| {
                let request = client.get(url);
                if have > 0 { request.header(RANGE, format!("bytes={have}-")) } else { request }
                    .send()
            })
            .map_err(|error| failed(root_cause(&error)))?;
        match response.status() {
            StatusCode::PARTIAL_CONTENT => {}
            StatusCode::OK => have = 0,
            status => return Err(failed(format!("the server answered {status}"))),
        }
        // A captive portal or a proxy's error page answers 200 too.
        let wrong_size = || failed(format!("the answer is not the expected {size} bytes"));
        if response.content_length().is_some_and(|length| length != size - have) {
            return Err(wrong_size());
        }
        draft.set_len(have).map_err(unwritable)?;
        bar.inc(have);
        let mut buffer = vec![0; 256 * 1024];
        while have <= size {
            let count = response.read(&mut buffer).map_err(|error| failed(root_cause(&error)))?;
            if count == 0 {
                break;
            }
            draft.write_all(&buffer[..count]).map_err(unwritable)?;
            have += count as u64;
            bar.inc(count as u64);
        }
        if have != size {
            fs::remove_file(&draft_path).map_err(unwritable)?;
            return Err(wrong_size());
        }
        draft.sync_all().and_then(|()| fs::rename(&draft_path, file)).map_err(unwritable)
    }
}

fn lock(folder: &Path, name: &str) -> io::Result<File> {
    fs::create_dir_all(folder)?;
    let file = File::create(folder.join(name).with_extension("lock"))?;
    file.lock()?;
    Ok(file)
}

fn unwritable(cache: &Path, error: &io::Error) -> LoadError {
    LoadError::Cache { folder: cache.to_owned(), reason: error.to_string() }
}

/// The outer errors only say that a request failed.
fn root_cause(error: &(dyn Error + 'static)) -> String {
    std::iter::successors(Some(error), |&error| error.source()).last().unwrap_or(error).to_string()
}
