//! Opens a PDF, and refuses what would exhaust the extractor's memory or stack: neither can be
//! caught afterwards.

use std::io::Read;

use flate2::read::ZlibDecoder;
use pdf_extract::content::Content;
use pdf_extract::{Dictionary, Document, Error, LoadOptions, Object, ObjectId, Stream};

use crate::read::{Cause, UNPACKED_LIMIT};

/// For both the tree of pages and forms that draw other forms.
const DEPTH_LIMIT: usize = 32;
/// Marks a stream that was emptied for its size.
const TOO_LARGE: &str = "FrontdeskTooLarge";

pub(super) fn load(bytes: &[u8]) -> Result<Document, Cause> {
    // The filter runs before the loader unpacks the streams that hold other objects.
    let options = LoadOptions::with_filter(|id, object| {
        defuse(object);
        Some((id, object.clone()))
    });
    let mut document =
        Document::load_mem_with_options(bytes, options).map_err(|error| match error {
            Error::Decryption(_)
            | Error::InvalidPassword
            | Error::UnsupportedSecurityHandler(_) => Cause::Encrypted,
            _ => Cause::corrupt("it is not a PDF, or is cut short"),
        })?;
    // A file that only restricts printing or copying has an empty password, and is open by now.
    if document.is_encrypted() {
        return Err(Cause::Encrypted);
    }
    if document.was_encrypted() {
        document.objects.values_mut().for_each(defuse);
    }
    let mut streams = document.objects.values().filter_map(|object| object.as_stream().ok());
    if streams.any(|stream| stream.dict.has(TOO_LARGE.as_bytes())) {
        return Err(Cause::UnpacksTooLarge);
    }
    if document.page_iter().next().is_none() {
        return Err(Cause::corrupt("it has no pages"));
    }
    Ok(document)
}

/// Empties images, which the extractor would try to run as drawing instructions, and streams that
/// unpack past the limit.
fn defuse(object: &mut Object) {
    let Object::Stream(stream) = object else { return };
    if !is_image(stream) && !stream.dict.has_type(b"EmbeddedFile") {
        if !is_too_large(stream) {
            return;
        }
        stream.dict.set(TOO_LARGE, true);
    }
    stream.dict.remove(b"Filter");
    stream.set_content(Vec::new());
}

fn is_too_large(stream: &Stream) -> bool {
    let mut content = stream.content.clone();
    for filter in stream.filters().unwrap_or_default() {
        if filter == b"FlateDecode" {
            let mut unpacked = Vec::new();
            // Damage is for the extractor to judge.
            ZlibDecoder::new(&content[..]).take(UNPACKED_LIMIT + 1).read_to_end(&mut unpacked).ok();
            content = unpacked;
        } else {
            let step = Dictionary::from_iter([("Filter", Object::Name(filter.to_vec()))]);
            content = Stream::new(step, content).decompressed_content().unwrap_or_default();
        }
        if content.len() as u64 > UNPACKED_LIMIT {
            return true;
        }
    }
    false
}

fn is_image(stream: &Stream) -> bool {
    stream.dict.get(b"Subtype").and_then(Object::as_name).is_ok_and(|kind| kind == b"Image")
}

#[derive(Debug, Default)]
pub(super) struct Drawing {
    pub has_images: bool,
    pub has_text: bool,
}

/// What a page draws, or nothing if it refers to itself without end.
pub(super) fn survey(document: &Document, page: ObjectId) -> Option<Drawing> {
    let ancestors: Vec<&Dictionary> =
        std::iter::successors(document.get_dictionary(page).ok(), |node| {
            entry(document, node, b"Parent")
        })
        .take(DEPTH_LIMIT)
        .collect();
    if ancestors.len() == DEPTH_LIMIT {
        return None;
    }
    let resources = ancestors.iter().find_map(|node| entry(document, node, b"Resources"));
    let mut drawing = Drawing::default();
    drawing.follow(document, &document.get_page_content(page).ok()?, resources, 0)?;
    Some(drawing)
}

impl Drawing {
    fn follow(
        &mut self,
        document: &Document,
        content: &[u8],
        resources: Option<&Dictionary>,
        depth: usize,
    ) -> Option<()> {
        if depth == DEPTH_LIMIT {
            return None;
        }
        for operation in Content::decode(content).ok()?.operations {
            match operation.operator.as_str() {
                "Tj" | "TJ" => self.has_text = true,
                "BI" => self.has_images = true,
                "Do" => {
                    let name = operation.operands.first()?.as_name().ok()?;
                    let drawn = entry(document, resources?, b"XObject")?.get_deref(name, document);
                    let drawn = drawn.and_then(Object::as_stream).ok()?;
                    self.has_images |= is_image(drawn);
                    let resources = entry(document, &drawn.dict, b"Resources").or(resources);
                    self.follow(document, &drawn.get_plain_content().ok()?, resources, depth + 1)?;
                }
                _ => {}
            }
        }
        Some(())
    }
}

fn entry<'a>(document: &'a Document, owner: &'a Dictionary, key: &[u8]) -> Option<&'a Dictionary> {
    owner.get_deref(key, document).and_then(Object::as_dict).ok()
}
