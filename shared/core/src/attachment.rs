//! What a message or a ticket knows of a file that came with it.

use imagesize::ImageType;
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};
use serde::{Deserialize, Serialize};

use crate::ids::AttachmentId;
use crate::language::{clip, one_line, tidy};
use crate::secrets;

/// Bedrock's limits for an image.
const MODEL_BYTES: usize = 3_750_000;
const MODEL_PIXELS: usize = 8_000;
const NAME_CHARS: usize = 100;

#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct Attachment {
    pub id: AttachmentId,
    pub name: String,
    pub kind: FileKind,
    pub size: usize,
    /// It is an image that a model can be shown.
    pub(crate) fits_model: bool,
}

/// Told from the bytes, never from the name. A browser can run none of these as a page.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum FileKind {
    Png,
    Jpeg,
    Gif,
    Webp,
    Pdf,
    Text,
    Other,
}

impl FileKind {
    pub fn media_type(self) -> &'static str {
        match self {
            Self::Png => "image/png",
            Self::Jpeg => "image/jpeg",
            Self::Gif => "image/gif",
            Self::Webp => "image/webp",
            Self::Pdf => "application/pdf",
            Self::Text => "text/plain",
            Self::Other => "application/octet-stream",
        }
    }

    pub(crate) fn is_image(self) -> bool {
        self.media_type().starts_with("image/")
    }
}

impl Attachment {
    pub const MAX_BYTES: usize = 10 << 20;
    /// On one message, comment or ticket's description.
    pub(crate) const MAX_TOGETHER: usize = 10;

    pub(crate) fn of(id: AttachmentId, name: &str, bytes: &[u8]) -> Self {
        let pixels = imagesize::blob_size(bytes).ok().map(|size| size.width.max(size.height));
        let kind = match imagesize::image_type(bytes).ok().filter(|_| pixels.is_some()) {
            Some(ImageType::Png) => FileKind::Png,
            Some(ImageType::Jpeg) => FileKind::Jpeg,
            Some(ImageType::Gif) => FileKind::Gif,
            Some(ImageType::Webp) => FileKind::Webp,
            _ if bytes.starts_with(b"%PDF-") => FileKind::Pdf,
            _ if str::from_utf8(bytes).is_ok_and(|text| !text.contains('\0')) => FileKind::Text,
            _ => FileKind::Other,
        };
        let is_small = bytes.len() <= MODEL_BYTES && pixels.is_some_and(|it| it <= MODEL_PIXELS);
        let fits_model = kind.is_image() && is_small;
        Self { id, name: file_name(name), kind, size: bytes.len(), fits_model }
    }

    /// The text of a message that has only files.
    pub fn caption(files: &[Self]) -> String {
        format!("[{}]", Self::names(files))
    }

    pub(crate) fn or_caption(text: &str, files: &[Self]) -> String {
        if text.is_empty() { Self::caption(files) } else { text.into() }
    }

    pub(crate) fn names(files: &[Self]) -> String {
        Vec::from_iter(files.iter().map(|file| file.name.as_str())).join(", ")
    }

    /// The `Content-Disposition` that has a browser save it, under its own name.
    pub fn disposition(&self) -> String {
        let name = utf8_percent_encode(&self.name, NOT_IN_NAME);
        format!("attachment; filename*=UTF-8''{name}")
    }
}

const NOT_IN_NAME: &AsciiSet = &NON_ALPHANUMERIC.remove(b'.').remove(b'-').remove(b'_');

/// Without its folders. A long one keeps its extension.
fn file_name(given: &str) -> String {
    let name = given.rsplit(['/', '\\']).next().unwrap_or_default();
    let name = secrets::masked(&one_line(&tidy(&clip(name, 1_000))));
    match name.rsplit_once('.').filter(|(_, extension)| extension.len() <= 10) {
        _ if name.trim_matches('.').is_empty() => "file".into(),
        Some((stem, extension)) => format!("{}.{extension}", clip(stem, NAME_CHARS)),
        None => clip(&name, NAME_CHARS),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::png;

    fn read(name: &str, bytes: &[u8]) -> Attachment {
        Attachment::of("a".parse().unwrap(), name, bytes)
    }

    #[test]
    fn believe_the_bytes_and_not_the_name() {
        for (name, bytes, kind, fits_model) in [
            ("notes.txt", &png(800, 600)[..], FileKind::Png, true),
            ("long.png", &png(800, 8_001), FileKind::Png, false),
            ("shot.png", b"<svg onload='alert(1)'/>", FileKind::Text, false),
            ("cut.png", &png(800, 600)[..14], FileKind::Other, false),
            ("scan", b"%PDF-1.7\n\xff", FileKind::Pdf, false),
        ] {
            let file = read(name, bytes);
            assert_eq!((file.kind, file.fits_model), (kind, fits_model), "{name}");
        }
    }

    #[test]
    fn keep_a_name_out_of_paths_and_headers() {
        assert_eq!(read("C:\\Users\\an\\..", b"x").name, "file");
        assert!(read(&format!("{}.log", "n".repeat(300)), b"x").name.ends_with("n….log"));
        assert_eq!(
            read("../lỗi \"1\"\r\nX: y\u{202e}.png", b"x").disposition(),
            "attachment; filename*=UTF-8''l%E1%BB%97i%20%221%22%20X%3A%20y.png"
        );
    }
}
