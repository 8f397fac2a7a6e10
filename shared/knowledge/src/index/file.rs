//! The stored form of an index or a cache: a signature, a version, a checksum and the content.

use serde::Serialize;
use serde::de::DeserializeOwned;

pub(super) type Signature = [u8; 8];

/// Goes up with any change to the stored types, or to how terms are derived.
const VERSION: u32 = 1;

#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
pub enum IndexError {
    #[error("this is not a Frontdesk document index")]
    NotAnIndex,
    #[error(
        "the document index has format {found}, but this release reads {VERSION}; publish it again"
    )]
    Version { found: u32 },
    #[error("the document index is damaged; publish it again")]
    Damaged,
}

pub(super) fn seal(signature: &Signature, value: &impl Serialize) -> Vec<u8> {
    let content = postcard::to_stdvec(value).expect("every stored type has a known length");
    let checksum = crc32fast::hash(&content);
    [&signature[..], &VERSION.to_le_bytes(), &checksum.to_le_bytes(), &content].concat()
}

pub(super) fn open<T: DeserializeOwned>(
    signature: &Signature,
    bytes: &[u8],
) -> Result<T, IndexError> {
    let rest = bytes.strip_prefix(signature).ok_or(IndexError::NotAnIndex)?;
    let (version, rest) = rest.split_first_chunk().ok_or(IndexError::Damaged)?;
    let found = u32::from_le_bytes(*version);
    if found != VERSION {
        return Err(IndexError::Version { found });
    }
    let (checksum, content) = rest.split_first_chunk().ok_or(IndexError::Damaged)?;
    if u32::from_le_bytes(*checksum) != crc32fast::hash(content) {
        return Err(IndexError::Damaged);
    }
    postcard::from_bytes(content).map_err(|_| IndexError::Damaged)
}
