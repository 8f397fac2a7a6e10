//! What a page draws: glyphs with their places, and the lines between and through them.

use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::rc::Rc;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use hayro_interpret::font::{self, GlyphRun};
use hayro_interpret::hayro_cmap::BfString;
use hayro_interpret::hayro_syntax::object::{self, Array, Dict, Name};
use hayro_interpret::hayro_syntax::page::Page;
use hayro_interpret::kurbo::{Affine, BezPath, PathEl, PathSeg, Point, Rect, Shape, Vec2};
use hayro_interpret::{
    BlendMode, ClipPath, Context, Device, DrawMode, DrawProps, Image, ImageDrawProps,
    InterpreterCache, InterpreterSettings, InterpreterWarning, SoftMask, TransformExt,
    interpret_page,
};

use crate::read::model::{Style, SymbolFont};

/// A form that draws itself would otherwise go on for years.
const FORM_LIMIT: usize = 200_000;
/// A page with more lines than this is a map or a plan, and they say nothing of its text.
const RULE_LIMIT: usize = 5_000;
/// The units of a glyph's own space, to one em.
const EM: f64 = 1000.0;

/// Places are in points from the top left of the page, as it is shown.
#[derive(Debug)]
pub(super) struct Glyph {
    pub text: String,
    /// On the baseline.
    pub at: Point,
    /// The direction of writing, in whole degrees.
    pub angle: i32,
    pub width: f64,
    pub size: f64,
    pub style: Style,
}

#[derive(Debug, Default)]
pub(super) struct Drawing {
    pub glyphs: Vec<Glyph>,
    /// Lines across or down, each as a box with no thickness.
    pub rules: Vec<Rect>,
    pub links: Vec<(Rect, Rc<str>)>,
    pub has_images: bool,
    pub lacks_font: bool,
    forms: usize,
    /// For each open span of marked content, its first glyph and what its glyphs really say.
    spans: Vec<Option<(usize, String)>>,
}

impl Drawing {
    /// Nothing if the page is damaged. The other pages may be sound.
    pub(super) fn of<'a>(page: &Page<'a>, cache: &InterpreterCache<'a>) -> Option<Self> {
        let lacks_font = Arc::new(AtomicBool::new(false));
        let flag = Arc::clone(&lacks_font);
        let warning_sink = Arc::new(move |warning| {
            flag.fetch_or(
                matches!(warning, InterpreterWarning::UnsupportedFont),
                Ordering::Relaxed,
            );
        });
        let settings = InterpreterSettings { warning_sink, ..InterpreterSettings::default() };
        let (width, height) = page.render_dimensions();
        let area = Rect::new(0.0, 0.0, width.into(), height.into());
        let shown = page.initial_transform(true).to_kurbo();
        let mut context = Context::new(shown, area, cache, page.xref(), settings);
        let mut drawing = Self::default();
        catch_unwind(AssertUnwindSafe(|| interpret_page(page, &mut context, &mut drawing))).ok()?;
        if page.raw().contains_key("Contents") && page.page_stream().is_none() {
            return None;
        }
        if drawing.rules.len() > RULE_LIMIT {
            drawing.rules.clear();
        }
        let annotations = page.raw().get::<Array<'_>>("Annots");
        for annotation in annotations.iter().flat_map(|all| all.iter::<Dict<'_>>()).take(RULE_LIMIT)
        {
            drawing.annotate(&annotation, shown);
        }
        Some(Self { lacks_font: lacks_font.load(Ordering::Relaxed), ..drawing })
    }

    fn annotate(&mut self, annotation: &Dict<'_>, shown: Affine) -> Option<()> {
        let area = annotation.get::<object::Rect>("Rect")?;
        let area = shown.transform_rect_bbox(Rect::new(area.x0, area.y0, area.x1, area.y1));
        match annotation.get::<Name<'_>>("Subtype")?.as_str() {
            "Link" => {
                let address = annotation.get::<Dict<'_>>("A")?.get::<object::String<'_>>("URI")?;
                self.links.push((area, String::from_utf8_lossy(address.as_bytes()).into()));
            }
            // One that has a picture of its own has drawn its lines already.
            "StrikeOut" if !annotation.contains_key("AP") => {
                self.rules.push(Rect { y0: area.center().y, y1: area.center().y, ..area });
            }
            _ => {}
        }
        Some(())
    }
}

impl<'a> Device<'a> for Drawing {
    fn draw_glyph_run(&mut self, run: &GlyphRun<'_, 'a>, props: DrawProps<'a>, _: &DrawMode) {
        let name = run.glyphs().first().and_then(|glyph| match &**glyph {
            font::Glyph::Outline(glyph) => glyph.font_data()?.postscript_name,
            font::Glyph::Type3(_) => None,
        });
        let name = name.unwrap_or_default();
        // The library knows the signs of Symbol, and leaves some as private codes.
        let font = SymbolFont::named(&name);
        for glyph in run.glyphs() {
            let text = match glyph.as_unicode() {
                Some(BfString::Char(c)) if c.is_control() && !c.is_whitespace() => {
                    "\u{fffd}".into()
                }
                Some(BfString::Char(c)) => c.into(),
                Some(BfString::String(text)) => text,
                None => "\u{fffd}".into(),
            };
            let advance = match &**glyph {
                font::Glyph::Outline(glyph) => glyph.advance_width(),
                font::Glyph::Type3(glyph) => glyph.advance_width(),
            };
            let [a, b, c, d, x, y] = (props.transform * glyph.transform()).as_coeffs();
            let along = Vec2::new(a, b);
            let size = EM * (a * d - b * c).abs() / along.hypot();
            let width = along.hypot() * advance.map_or(EM / 2.0, f64::from);
            let font =
                font.filter(|font| *font != SymbolFont::Symbol || text.as_str() >= "\u{f000}");
            let style = Style { bold: name.contains("Bold"), font, ..Style::default() };
            let angle = (along.atan2().to_degrees().round() as i32).rem_euclid(360);
            if size > 0.1 && (x + y + size + width).is_finite() {
                self.glyphs.push(Glyph { text, at: Point::new(x, y), angle, width, size, style });
            }
        }
    }

    fn draw_path(&mut self, path: &BezPath, props: DrawProps<'a>, mode: &DrawMode) {
        if matches!(mode, DrawMode::Invisible) || self.rules.len() > RULE_LIMIT {
            return;
        }
        let path = props.transform * path.clone();
        let boxes: Vec<Rect> = if matches!(mode, DrawMode::Fill(_)) {
            // Word draws a line as a thin filled box.
            let parts = path.elements().chunk_by(|_, next| !matches!(next, PathEl::MoveTo(_)));
            parts.map(|part| part.bounding_box()).collect()
        } else {
            let lines = path.segments().filter(|segment| matches!(segment, PathSeg::Line(_)));
            lines.map(|line| line.bounding_box()).collect()
        };
        self.rules.extend(boxes.into_iter().filter_map(|it| match (it.width(), it.height()) {
            (2.5.., ..2.5) => Some(Rect { y0: it.center().y, y1: it.center().y, ..it }),
            (..2.5, 2.5..) => Some(Rect { x0: it.center().x, x1: it.center().x, ..it }),
            _ => None,
        }));
    }

    fn draw_image(&mut self, _: Image<'a, '_>, _: ImageDrawProps<'a>) {
        self.has_images = true;
    }

    /// Each form clips to its box.
    fn push_clip_path(&mut self, _: &ClipPath) {
        self.forms += 1;
        if self.forms > FORM_LIMIT {
            resume_unwind(Box::new(()));
        }
    }

    fn begin_marked_content(&mut self, _: &[u8], properties: Option<&Dict<'_>>) {
        let said = properties.and_then(|it| it.get::<object::String<'_>>("ActualText"));
        let text = said.map(|it| encoding_rs::WINDOWS_1252.decode(it.as_bytes()).0.into_owned());
        self.spans.push(text.map(|text| (self.glyphs.len(), text)));
    }

    fn end_marked_content(&mut self) {
        if let Some((first, text)) = self.spans.pop().flatten()
            && let [glyph, rest @ ..] = &mut self.glyphs[first..]
        {
            (glyph.text, glyph.style.font) = (text, None);
            rest.iter_mut().for_each(|glyph| glyph.text.clear());
        }
    }

    fn push_transparency_group(&mut self, _: f32, _: Option<SoftMask<'a>>, _: BlendMode) {}

    fn pop_clip(&mut self) {}

    fn pop_transparency_group(&mut self) {}
}
