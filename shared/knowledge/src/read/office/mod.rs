//! Word, Excel and PowerPoint files: zip archives of XML parts that refer to each other.

pub(super) mod docx;
mod docx_styles;
pub(super) mod pptx;
pub(super) mod xlsx;
mod xml;

use std::collections::HashMap;
use std::io::{Cursor, Read};
use std::rc::Rc;

use zip::ZipArchive;
use zip::result::ZipError;

use self::xml::Element;
use super::model::Block;
use super::{Cause, UNPACKED_LIMIT, decode};

/// Office keeps both password-protected files and its old formats in this container.
const COMPOUND_FILE: &[u8] = b"\xd0\xcf\x11\xe0";

struct Package<'a> {
    archive: ZipArchive<Cursor<&'a [u8]>>,
    /// What is left of the limit, for all parts together.
    allowance: u64,
}

#[derive(Default)]
struct Part {
    root: Element,
    /// By id: the kind of each relation, and the address or the part that it leads to.
    relations: HashMap<String, (String, Rc<str>)>,
}

impl<'a> Package<'a> {
    /// With the main part, whose root must have this name.
    fn open(bytes: &'a [u8], root: &str) -> Result<(Self, Part), Cause> {
        if bytes.starts_with(COMPOUND_FILE) {
            let stream: Vec<u8> =
                "EncryptedPackage".encode_utf16().flat_map(u16::to_le_bytes).collect();
            let encrypted = bytes.windows(stream.len()).any(|window| window == stream);
            return Err(if encrypted { Cause::Encrypted } else { Cause::Unsupported });
        }
        let archive = ZipArchive::new(Cursor::new(bytes)).map_err(|_| not_office())?;
        let mut package = Self { archive, allowance: UNPACKED_LIMIT };
        let top = Part { relations: package.relations("")?, ..Part::default() };
        let main = match top.target_of_kind("officeDocument") {
            Some(name) => package.part(name)?,
            None => package.part("word/document.xml").map_err(|cause| match cause {
                Cause::Corrupt(_) => not_office(),
                other => other,
            })?,
        };
        if main.root.name == root { Ok((package, main)) } else { Err(not_office()) }
    }

    fn part(&mut self, name: &str) -> Result<Part, Cause> {
        let root = self.xml(name)?.ok_or_else(|| Cause::Corrupt(format!("{name} is missing")))?;
        Ok(Part { root, relations: self.relations(name)? })
    }

    /// The part of this kind that `owner` has, or an empty one.
    fn related(&mut self, owner: &Part, kind: &str) -> Result<Part, Cause> {
        owner.target_of_kind(kind).map_or_else(|| Ok(Part::default()), |name| self.part(name))
    }

    fn relations(&mut self, name: &str) -> Result<HashMap<String, (String, Rc<str>)>, Cause> {
        let (folder, file) = name.rsplit_once('/').unwrap_or(("", name));
        let list = self.xml(&resolve(folder, &format!("_rels/{file}.rels")))?.unwrap_or_default();
        let relations = list.children.iter().filter_map(|relation| {
            let (kind, target) =
                (relation.get("Type")?.rsplit('/').next()?, relation.get("Target")?);
            let is_outside = relation.get("TargetMode") == Some("External");
            let target = if is_outside { target.into() } else { resolve(folder, target).into() };
            Some((relation.get("Id")?.to_owned(), (kind.to_owned(), target)))
        });
        Ok(relations.collect())
    }

    fn xml(&mut self, name: &str) -> Result<Option<Element>, Cause> {
        let file = match self.archive.by_name(name) {
            Ok(file) => file,
            Err(ZipError::FileNotFound) => return Ok(None),
            Err(ZipError::UnsupportedArchive(ZipError::PASSWORD_REQUIRED)) => {
                return Err(Cause::Encrypted);
            }
            Err(_) => return Err(not_office()),
        };
        // The stated size may be false. A part that is cut off at it then fails to parse.
        let size = file.size();
        self.allowance = self.allowance.checked_sub(size).ok_or(Cause::UnpacksTooLarge)?;
        let mut bytes = Vec::new();
        file.take(size + 1).read_to_end(&mut bytes).map_err(|_| not_office())?;
        let xml = String::from_utf8(bytes).or_else(|it| decode(it.as_bytes()).map(|it| it.text))?;
        Element::parse(&xml, name).map(Some)
    }

    /// What a frame on a page or a slide holds in another part: a diagram's words, or a warning.
    fn graphic(&mut self, owner: &Part, element: &Element) -> Result<Vec<Block>, Cause> {
        let unread = |what| Ok(vec![Block::Warning(format!("{what} is not read"))]);
        match &*element.name {
            "chart" => unread("a chart"),
            "OLEObject" | "oleObj" | "altChunk" => unread("an embedded file"),
            "relIds" if let Some(name) = owner.target(element.get("dm")) => {
                let diagram = self.part(&name)?;
                Ok(diagram
                    .root
                    .find("t")
                    .iter()
                    .flat_map(|it| pptx::text(&diagram, it, "-"))
                    .collect())
            }
            _ => Ok(Vec::new()),
        }
    }
}

impl Part {
    fn target(&self, id: Option<&str>) -> Option<Rc<str>> {
        self.relations.get(id?).map(|(_, target)| Rc::clone(target))
    }

    fn target_of_kind(&self, wanted: &str) -> Option<&str> {
        self.relations.values().filter(|(kind, _)| kind == wanted).map(|(_, name)| &**name).min()
    }
}

fn resolve(folder: &str, target: &str) -> String {
    let start = if target.starts_with('/') { "" } else { folder };
    let mut path = Vec::new();
    for step in start.split('/').chain(target.split('/')) {
        match step {
            "" | "." => {}
            ".." => drop(path.pop()),
            _ => path.push(step),
        }
    }
    path.join("/")
}

fn not_office() -> Cause {
    Cause::corrupt("it is not the kind of Office file that its name says, or is cut short")
}
