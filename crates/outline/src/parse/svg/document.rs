//! An SVG document, indexed so that one glyph can be cut out of it with all that it refers to.

use std::borrow::Cow;
use std::collections::{BTreeSet, HashMap};
use std::fmt::Write;
use std::io::Read;
use std::ops::Range;

use usvg::roxmltree::{self, Node};

use super::nesting;
use crate::GlyphId;
use crate::error::Fault;
use crate::limits::{MAX_PAINT_DEPTH, MAX_SVG_DOCUMENT_BYTES, MAX_SVG_GLYPH_BYTES};

struct Element {
    /// Where it is in the text, with its content.
    bytes: Range<usize>,
    /// The ids that its own attributes refer to.
    references: Vec<String>,
    /// What it is, if that cannot become paints.
    unsupported: Option<&'static str>,
    /// Whether it is drawn only where another element refers to it.
    is_definition: bool,
}

/// What a glyph has been found to need.
#[derive(Default)]
struct Needs {
    elements: BTreeSet<usize>,
    /// Counts each element at every use, as usvg will copy it.
    bytes: usize,
}

pub(super) struct Document {
    text: String,
    /// In the order of the text, so that each is followed by its descendants. The root is first.
    elements: Vec<Element>,
    ids: HashMap<String, usize>,
    /// Where the root's `width`, `height` and `color` are, with whether each is to be replaced.
    root_attributes: [(&'static str, Option<Range<usize>>, bool); 3],
    /// A style sheet can reach any element, so then nothing is left out of an excerpt.
    has_style_sheet: bool,
}

impl Document {
    pub(super) fn new(bytes: &[u8]) -> Result<Self, Fault> {
        let text = String::from_utf8(unpack(bytes)?.into_owned())
            .map_err(|_| Fault::damaged("its SVG is not UTF-8"))?;
        nesting::check(&text)?;
        let options = roxmltree::ParsingOptions {
            allow_dtd: true,
            ..Default::default()
        };
        let xml = roxmltree::Document::parse_with_options(&text, options)
            .map_err(|error| Fault::damaged(format!("its SVG is malformed ({error})")))?;
        let root = xml.root_element();
        let (mut elements, mut ids, mut has_style_sheet) = (Vec::new(), HashMap::new(), false);
        for node in root.descendants().filter(Node::is_element) {
            if let Some(id) = node.attribute("id") {
                ids.entry(id.to_owned()).or_insert(elements.len());
            }
            if node.tag_name().name() == "style" {
                check_style_sheet(node.text().unwrap_or_default(), &text)?;
                has_style_sheet = true;
            }
            elements.push(Element::new(node));
        }
        let root_attributes = ["width", "height", "color"].map(|name| {
            let given = root.attribute_node(name);
            let is_open = given.is_none_or(|given| given.value().trim().ends_with('%'));
            (name, given.map(|given| given.range()), is_open)
        });
        Ok(Self {
            elements,
            ids,
            root_attributes,
            has_style_sheet,
            text,
        })
    }

    /// A document that shows just one glyph, in a viewport of one em.
    pub(super) fn excerpt(&self, glyph: GlyphId, units_per_em: u16) -> Result<String, Fault> {
        let id = format!("glyph{glyph}");
        let &element = (self.ids.get(&id))
            .ok_or_else(|| Fault::damaged(format!("its SVG has no element '{id}'")))?;
        let mut needs = Needs::default();
        self.gather(element, 0, true, &mut needs)?;

        let root = &self.elements[0].bytes;
        let content_start = root.start + nesting::tag_length(&self.text[root.start..]);
        let mut source = self.prologue(content_start, units_per_em);
        if element == 0 {
            return Ok(source + &self.text[content_start..]);
        }
        let content_end = self.text[..root.end].rfind('<').unwrap_or(root.end);
        source += r#"><defs xmlns="http://www.w3.org/2000/svg">"#;
        if self.has_style_sheet {
            Fault::check(root.len(), MAX_SVG_GLYPH_BYTES, "bytes of styled SVG")?;
            source += &self.text[content_start + 1..content_end];
        } else {
            let mut copied_to = 0;
            for bytes in needs
                .elements
                .iter()
                .map(|&index| &self.elements[index].bytes)
            {
                if bytes.start >= copied_to {
                    source += &self.text[bytes.clone()];
                    copied_to = bytes.end;
                }
            }
        }
        let end_tag = &self.text[content_end..root.end];
        let _ = write!(
            source,
            r##"</defs><use xmlns="http://www.w3.org/2000/svg" href="#{id}"/>{end_tag}"##
        );
        Ok(source)
    }

    /// The text up to the `>` of the root's start tag, with its size and colour filled in.
    fn prologue(&self, end: usize, units_per_em: u16) -> String {
        let mut source = self.text[..end].to_owned();
        let slash = if source.ends_with('/') { "/" } else { "" };
        source.truncate(end - slash.len());
        for (name, given, _) in self.root_attributes.iter().filter(|entry| entry.2) {
            if let Some(given) = given {
                source.replace_range(given.clone(), &" ".repeat(given.len()));
            }
            let _ = match *name {
                "color" => write!(source, r#" color="{}""#, super::colors::FOREGROUND),
                _ => write!(source, r#" {name}="{units_per_em}""#),
            };
        }
        source + slash
    }

    /// Adds an element and all that it refers to. What is not drawn need not be supported.
    fn gather(
        &self,
        index: usize,
        depth: usize,
        is_drawn: bool,
        needs: &mut Needs,
    ) -> Result<(), Fault> {
        /// Each level may bring a whole tree of elements, and usvg recurses through them all.
        const MAX_REFERENCE_DEPTH: usize = MAX_PAINT_DEPTH / 8;
        Fault::check(depth, MAX_REFERENCE_DEPTH, "levels of SVG references")?;
        let own = &self.elements[index].bytes;
        needs.bytes += own.len();
        Fault::check(needs.bytes, MAX_SVG_GLYPH_BYTES, "bytes of SVG")?;
        needs.elements.insert(index);
        let (subtree, mut hidden_until) = (self.elements[index..].iter(), 0);
        for element in subtree.take_while(|element| element.bytes.start < own.end) {
            if element.is_definition && element.bytes != *own {
                hidden_until = hidden_until.max(element.bytes.end);
            }
            let is_drawn = is_drawn && element.bytes.start >= hidden_until;
            if let Some(what) = element.unsupported.filter(|_| is_drawn) {
                return Err(Fault::Unsupported(what));
            }
            for &target in element.references.iter().filter_map(|id| self.ids.get(id)) {
                self.gather(target, depth + 1, is_drawn, needs)?;
            }
        }
        Ok(())
    }
}

impl Element {
    fn new(node: Node<'_, '_>) -> Self {
        let (mut references, mut is_external) = (Vec::new(), false);
        for attribute in node.attributes() {
            let link = (attribute.name() == "href" && node.tag_name().name() != "a")
                .then(|| attribute.value());
            let urls = attribute.value().split("url(").skip(1);
            for target in link
                .into_iter()
                .chain(urls.filter_map(|rest| rest.split(')').next()))
            {
                match target.trim().trim_matches(['"', '\'']).strip_prefix('#') {
                    Some(id) => references.push(id.trim().to_owned()),
                    None => is_external = true,
                }
            }
        }
        let unsupported = match node.tag_name().name() {
            "image" => Some("an SVG image"),
            "filter" => Some("an SVG filter"),
            "marker" => Some("an SVG marker"),
            "pattern" => Some("an SVG pattern"),
            _ => is_external.then_some("a link out of its SVG document"),
        };
        Self {
            bytes: node.range(),
            references,
            unsupported,
            is_definition: matches!(
                node.tag_name().name(),
                "defs" | "filter" | "marker" | "pattern"
            ),
        }
    }
}

fn unpack(bytes: &[u8]) -> Result<Cow<'_, [u8]>, Fault> {
    const GZIP: [u8; 2] = [0x1F, 0x8B];
    let mut plain = Cow::Borrowed(bytes);
    if bytes.starts_with(&GZIP) {
        let mut unpacked = Vec::new();
        flate2::read::GzDecoder::new(bytes)
            .take(MAX_SVG_DOCUMENT_BYTES as u64 + 1)
            .read_to_end(&mut unpacked)
            .map_err(|_| Fault::damaged("its gzipped SVG is corrupt"))?;
        plain = unpacked.into();
    }
    Fault::check(
        plain.len(),
        MAX_SVG_DOCUMENT_BYTES,
        "bytes in an SVG document",
    )?;
    Ok(plain)
}

/// Refuses the style sheets whose cost the references between elements do not show: long selectors,
/// which are matched by backtracking, and links to what usvg copies at each use.
fn check_style_sheet(sheet: &str, document: &str) -> Result<(), Fault> {
    const MAX_SELECTOR_PARTS: usize = 3;
    const MAX_SHEET_BYTES: usize = 1 << 16;
    Fault::check(sheet.len(), MAX_SHEET_BYTES, "bytes in an SVG style sheet")?;
    let rules = sheet.split('}').filter_map(|rule| rule.split('{').next());
    for selector in rules.flat_map(|selectors| selectors.split(',')) {
        let parts = selector.rsplit("*/").next().unwrap_or(selector);
        let count = parts.split_whitespace().filter(|part| *part != ">").count();
        Fault::check(count, MAX_SELECTOR_PARTS, "parts in a CSS selector")?;
    }
    let copied = [
        "<mask",
        "<marker",
        "<pattern",
        "<filter",
        "clipPathUnits=\"object",
    ];
    if sheet.contains("url(") && copied.iter().any(|what| document.contains(what)) {
        return Err(Fault::Unsupported(
            "a style sheet that links to masks, markers, patterns or filters",
        ));
    }
    Ok(())
}
