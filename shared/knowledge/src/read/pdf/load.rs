//! Opens a PDF, and refuses one that would unpack past the limit, since running out of memory
//! cannot be caught afterwards.

use std::io::{self, Read};

use flate2::read::ZlibDecoder;
use hayro_interpret::hayro_syntax::object::{Name, Stream};
use hayro_interpret::hayro_syntax::{Filter, LoadPdfError, Pdf};

use crate::read::{Cause, UNPACKED_LIMIT};

pub(super) fn load(bytes: &[u8]) -> Result<Pdf, Cause> {
    let not_pdf = || Cause::corrupt("it is not a PDF, or is cut short");
    // The library would read what is left of a download that broke off, and say nothing.
    let end = &bytes[bytes.len().saturating_sub(1 << 16)..];
    if !end.windows(5).any(|window| window == b"%%EOF") {
        return Err(not_pdf());
    }
    // A file that only restricts printing or copying has an empty password, and opens.
    let pdf = Pdf::new(bytes.to_vec()).map_err(|error| match error {
        LoadPdfError::Decryption(_) => Cause::Encrypted,
        LoadPdfError::Invalid => not_pdf(),
    })?;
    let streams = pdf.objects().into_iter().filter_map(|object| object.into_stream());
    if streams.filter(is_read).any(|stream| is_too_large(&stream)) {
        return Err(Cause::UnpacksTooLarge);
    }
    Ok(pdf)
}

/// Images and attached files are never unpacked.
fn is_read(stream: &Stream<'_>) -> bool {
    let is = |key, kind| stream.dict().get::<Name<'_>>(key).is_some_and(|it| it.as_str() == kind);
    !is("Subtype", "Image") && !is("Type", "EmbeddedFile")
}

fn is_too_large(stream: &Stream<'_>) -> bool {
    let raw = stream.raw_data();
    let mut content: Box<dyn Read> = Box::new(&*raw);
    for _ in stream.filters().iter().take_while(|filter| **filter == Filter::FlateDecode) {
        content = Box::new(ZlibDecoder::new(content));
    }
    // Damage is for the library to judge.
    io::copy(&mut content.take(UNPACKED_LIMIT + 1), &mut io::sink())
        .is_ok_and(|n| n > UNPACKED_LIMIT)
}
