//! Writes the smallest files that each format's readers accept. The benchmark uses them too.

use std::io::{Cursor, Write};

use flate2::Compression;
use flate2::write::ZlibEncoder;
use zip::ZipWriter;
use zip::write::SimpleFileOptions;

/// The first part is the main one. Each of the others is named by its kind, is related to all
/// that come before it under the id of its name, and is an address if it starts with `http`.
pub(super) fn office(parts: &[(&str, String)]) -> Vec<u8> {
    let mut zip = ZipWriter::new(Cursor::new(Vec::new()));
    let relation = |(name, content): &(&str, String)| {
        let kind = name.trim_end_matches(char::is_numeric);
        let target = match content.starts_with("http") {
            true => format!("'{content}' TargetMode='External'"),
            false => format!("'/{name}.xml'"),
        };
        format!("<Relationship Id='{name}' Type='http://x/{kind}' Target={target}/>")
    };
    let mut add = |name: &str, content: &str| {
        zip.start_file(name, SimpleFileOptions::default()).unwrap();
        zip.write_all(content.as_bytes()).unwrap();
    };
    let main =
        format!("<Relationship Id='a' Type='x/officeDocument' Target='{}.xml'/>", parts[0].0);
    add("_rels/.rels", &format!("<Relationships>{main}</Relationships>"));
    for (n, (name, content)) in parts.iter().enumerate() {
        let relations: String = parts[n + 1..].iter().map(relation).collect();
        add(&format!("{name}.xml"), content);
        add(
            &format!("_rels/{name}.xml.rels"),
            &format!("<Relationships>{relations}</Relationships>"),
        );
    }
    zip.finish().unwrap().into_inner()
}

/// `more` are further parts, each without its root element.
fn with_roots(main: Vec<(&'static str, String)>, more: &[(&'static str, &str)]) -> Vec<u8> {
    let rooted = |&(name, content): &(&'static str, &str)| match content.starts_with("http") {
        true => (name, content.to_owned()),
        false => (name, format!("<{name}>{content}</{name}>")),
    };
    office(&Vec::from_iter(main.into_iter().chain(more.iter().map(rooted))))
}

pub(super) fn docx(body: &str, more: &[(&'static str, &str)]) -> Vec<u8> {
    with_roots(vec![("body", format!("<w:document><w:body>{body}</w:body></w:document>"))], more)
}

pub(super) fn xlsx(name: &str, sheet: &str, more: &[(&'static str, &str)]) -> Vec<u8> {
    let sheets =
        format!("<sheet name='{name}' r:id='worksheet'/><sheet state='hidden' r:id='worksheet'/>");
    let book = ("book", format!("<workbook><sheets>{sheets}</sheets></workbook>"));
    with_roots(vec![book, ("worksheet", format!("<worksheet>{sheet}</worksheet>"))], more)
}

pub(super) fn pptx(slides: &[&str], more: &[(&'static str, &str)]) -> Vec<u8> {
    let names = &["slide1", "slide2", "slide3"][..slides.len()];
    let ids: String = names.iter().map(|name| format!("<p:sldId id='1' r:id='{name}'/>")).collect();
    let deck = ("deck", format!("<p:presentation><p:sldIdLst>{ids}</p:sldIdLst></p:presentation>"));
    let slides = names.iter().zip(slides).map(|(name, shapes)| {
        (*name, format!("<p:sld><p:cSld><p:spTree>{shapes}</p:spTree></p:cSld></p:sld>"))
    });
    with_roots(std::iter::once(deck).chain(slides).collect(), more)
}

/// Each page is 600 by 800 points, and can use the fonts `/F`, `/Coded` (two bytes a letter, by a
/// map of its own) and `/Mute` (no map), the image `/Photo`, and `/Loop`, a form that draws itself.
/// A link covers the top left corner.
pub(super) fn pdf(pages: &[impl AsRef<str>]) -> Vec<u8> {
    let stream = |entries: &str, content: &str| {
        let mut packed = ZlibEncoder::new(Vec::new(), Compression::fast());
        packed.write_all(content.as_bytes()).unwrap();
        let packed = packed.finish().unwrap();
        let head = format!("<<{entries}/Filter/FlateDecode/Length {}>>stream\n", packed.len());
        [head.as_bytes(), &packed, b"\nendstream"].concat()
    };
    let map = |ranges: &str| {
        let system = "/CIDSystemInfo <</Registry (Adobe) /Ordering (Identity) /Supplement 0>> def";
        let codes = "1 begincodespacerange <0000> <FFFF> endcodespacerange";
        stream(
            "/Type/CMap",
            &format!("begincmap {system} /CMapName /Own def {codes} {ranges} endcmap"),
        )
    };
    let composite = "/Type/Font/Subtype/Type0/BaseFont/Own/DescendantFonts[<</Type/Font\
        /Subtype/CIDFontType2/BaseFont/Own/DW 500/FontDescriptor<</FontName/Own/Flags 32>>\
        /CIDSystemInfo<</Registry(Adobe)/Ordering(Identity)/Supplement 0>>>>]";
    let kids: String = (0..pages.len()).map(|n| format!("{} 0 R ", 7 + 2 * n)).collect();
    let tree = format!(
        "<</Type/Pages/Count {}/Kids[{kids}]/MediaBox[0 0 600 800]/Resources<<\
         /XObject<</Photo 3 0 R/Loop 4 0 R>>/Font<</F<</Type/Font/Subtype/Type1/BaseFont/Helvetica>>\
         /Coded<<{composite}/Encoding 5 0 R/ToUnicode 6 0 R>>/Mute<<{composite}/Encoding/Identity-H>>>>>>>>",
        pages.len()
    );
    let mut objects = vec![
        b"<</Type/Catalog/Pages 2 0 R>>".to_vec(),
        tree.into_bytes(),
        stream("/Subtype/Image/Width 1/Height 1/BitsPerComponent 8/ColorSpace/DeviceGray", "a"),
        stream("/Subtype/Form/BBox[0 0 9 9]", "/Loop Do /Loop Do"),
        map("1 begincidrange <0000> <00FF> 0 endcidrange"),
        map("1 beginbfrange <0020> <007E> <0020> endbfrange"),
    ];
    for page in pages {
        let link = "<</Subtype/Link/Rect[0 780 90 800]/A<</URI(https://example.com/claim)>>>>";
        let contents = objects.len() + 2;
        objects.push(
            format!("<</Type/Page/Parent 2 0 R/Contents {contents} 0 R/Annots[{link}]>>").into(),
        );
        objects.push(stream("", page.as_ref()));
    }
    let (mut file, mut places) = (b"%PDF-1.4\n".to_vec(), String::new());
    for (n, object) in objects.iter().enumerate() {
        places += &format!("{:010} 00000 n \n", file.len());
        file.extend([format!("{} 0 obj\n", n + 1).as_bytes(), object, b"\nendobj\n"].concat());
    }
    let (size, start) = (objects.len() + 1, file.len());
    let trailer = format!("trailer <</Root 1 0 R/Size {size}>>\nstartxref\n{start}\n%%EOF\n");
    file.extend(format!("xref\n0 {size}\n0000000000 65535 f \n{places}{trailer}").bytes());
    file
}

/// Ten-point text in a PDF, at a place measured from the bottom left.
pub(super) fn at(x: usize, y: usize, text: &str) -> String {
    format!("BT /F 10 Tf {x} {y} Td ({text}) Tj ET ")
}

/// The cells of a table in a PDF, 100 points apart, with its first row at this height.
pub(super) fn cells(top: usize, rows: &[Vec<String>], is_ruled: bool) -> String {
    let mut drawn = String::new();
    for (row, cells) in rows.iter().enumerate() {
        for (column, text) in cells.iter().enumerate() {
            let (x, y) = (50 + 100 * column, top - 18 * row);
            drawn += &at(x, y, text);
            if is_ruled {
                drawn += &format!("{} {} 100 18 re S ", x - 4, y - 5);
            }
        }
    }
    drawn
}
