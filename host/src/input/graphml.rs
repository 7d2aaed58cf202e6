//! GraphML: one `graph` of `node` and `edge` elements, whose `data` are named by `key` elements above it.
//!
//! Only the five entities of XML itself and references to characters are replaced. A file that defines others is
//! refused, and nothing that a file points to is opened.

use std::borrow::Cow;
use std::collections::HashMap;

use permatch::read::hosted::Builder;
use permatch::{Error, Result};
use quick_xml::events::{BytesStart, Event};
use quick_xml::{Reader, XmlVersion};

use super::{over_limit, refusal};

const MAX_NESTING: usize = 64;
const MAX_KEYS: usize = 1024;
/// Every element takes each default, so long ones, which are drawings, are left out.
const MAX_DEFAULT: usize = 256;

struct Key {
    name: String,
    /// `node`, `edge`, `all` or another kind of element.
    domain: String,
    default: Option<String>,
}

struct Parser<'a, 'b, 'c, 'd> {
    text: &'a str,
    xml: Reader<&'a [u8]>,
    /// The line of the last element, and its offset.
    line: u64,
    counted: usize,
    keys: HashMap<String, usize>,
    declared: Vec<Key>,
    builder: &'b mut Builder<'c, 'd>,
}

pub(super) fn read(bytes: &[u8], builder: &mut Builder) -> Result<()> {
    // The keys and any value that has been unescaped, and the text if it is not in UTF-8.
    let valid = str::from_utf8(bytes);
    builder.hold(bytes.len().saturating_mul(if valid.is_ok() { 1 } else { 4 }))?;
    let text = valid.map_or_else(|_| Cow::Owned(bytes.iter().copied().map(char::from).collect()), Cow::Borrowed);
    let text = text.trim_start_matches('\u{FEFF}');
    // An edge may come before its nodes.
    for wanted in ["node", "edge"] {
        let mut xml = Reader::from_str(text);
        xml.config_mut().expand_empty_elements = true;
        let mut parser = Parser { text, xml, line: 1, counted: 0, keys: HashMap::new(), declared: Vec::new(), builder };
        parser
            .document(wanted)
            .map_err(|error| if error.line().is_some() { error } else { error.at_line(parser.line) })?;
    }
    Ok(())
}

impl<'a> Parser<'a, '_, '_, '_> {
    fn document(&mut self, wanted: &str) -> Result<()> {
        let root = self.child()?.ok_or_else(cut_short)?;
        if name(&root) != "graphml" {
            let root = name(&root).escape_debug().take(24).collect::<String>();
            return Err(refusal(format!(
                "the file is XML of the kind <{root}>, which is not read; save it as GraphML"
            )));
        }
        let mut graphs = 0;
        while let Some(element) = self.child()? {
            graphs += usize::from(name(&element) == "graph");
            match name(&element) {
                "graph" if graphs > 1 => return Err(refusal("a second graph starts here; give each its own file")),
                "graph" => self.graph(&element, wanted)?,
                "key" if graphs > 0 => return Err(refusal("this key comes after the graph; move it above")),
                "key" => self.key(&element)?,
                "node" | "edge" => return Err(misplaced()),
                _ => _ = self.content()?,
            }
        }
        loop {
            match self.event()? {
                Event::Eof if graphs == 0 => return Err(refusal("the file has no <graph>")),
                Event::Eof => return Ok(()),
                Event::Start(_) => return Err(refusal("a second document starts here; give each its own file")),
                _ => {}
            }
        }
    }

    fn key(&mut self, element: &BytesStart) -> Result<()> {
        if self.declared.len() == MAX_KEYS {
            return Err(over_limit(format!("there are more keys than the limit of {MAX_KEYS}")));
        }
        let id = required(element, "id")?.into_owned();
        let name = attribute(element, "attr.name")?.map_or_else(|| id.clone(), Cow::into_owned);
        let mut key =
            Key { name, domain: attribute(element, "for")?.unwrap_or("all".into()).into_owned(), default: None };
        while let Some(child) = self.child()? {
            let content = self.content()?;
            key.default = key.default.or((self::name(&child) == "default").then(|| content.trim().to_owned()));
        }
        if key.default.take_if(|default| default.len() > MAX_DEFAULT).is_some()
            && key.name.eq_ignore_ascii_case("weight")
        {
            return Err(over_limit(format!("the default weight is over the limit of {MAX_DEFAULT} bytes")));
        }
        // Writers do give one id to a key of nodes and to one of edges.
        for domain in ["node", "edge"].into_iter().filter(|&domain| key.domain == domain || key.domain == "all") {
            self.keys.insert(format!("{domain} {id}"), self.declared.len());
        }
        self.declared.push(key);
        Ok(())
    }

    fn graph(&mut self, graph: &BytesStart, wanted: &str) -> Result<()> {
        let by_default = choice(graph, "edgedefault", ["undirected", "directed"])?.unwrap_or(false);
        while let Some(element) = self.child()? {
            let line = self.line;
            match name(&element) {
                "hyperedge" => return Err(refusal("a hyperedge is not read; give edges of two ends")),
                "locator" => return Err(elsewhere()),
                kind if kind != wanted => _ = self.content()?,
                "node" => {
                    self.data("node")?;
                    self.builder.node(&required(&element, "id")?, line)?;
                }
                _ => {
                    let directed = choice(&element, "directed", ["false 0", "true 1"])?.unwrap_or(by_default);
                    let (source, target) = (required(&element, "source")?, required(&element, "target")?);
                    self.data("edge")?;
                    // Not GraphML, but GEXF has it so.
                    attribute(&element, "weight")?
                        .iter()
                        .try_for_each(|weight| self.builder.of_edge("weight", weight, line))?;
                    self.builder.edge([&source, &target], directed, line)?;
                }
            }
        }
        Ok(())
    }

    /// Hands over the defaults for this kind of element, and then the data of the one that has just opened.
    fn data(&mut self, kind: &str) -> Result<()> {
        let give = |builder: &mut Builder, name: &str, value: &str, line| {
            builder.tick(50 + value.len() as u64)?;
            if kind == "node" { builder.of_node(name, value) } else { builder.of_edge(name, value, line) }
        };
        for key in self.declared.iter().filter(|key| key.domain == kind || key.domain == "all") {
            key.default.iter().try_for_each(|value| give(self.builder, &key.name, value, self.line))?;
        }
        while let Some(child) = self.child()? {
            match name(&child) {
                "graph" => return Err(refusal("a graph inside a node or an edge is not read; take the groups apart")),
                "locator" => return Err(elsewhere()),
                "node" | "edge" => return Err(misplaced()),
                "data" => {
                    let (id, line, value) = (required(&child, "key")?, self.line, self.content()?);
                    let name = self.keys.get(&format!("{kind} {id}")).map_or(&*id, |&key| &self.declared[key].name);
                    give(self.builder, name, &value, line)?;
                }
                _ => _ = self.content()?,
            }
        }
        Ok(())
    }

    /// The next element inside the one that is open, or `None` after the end of that.
    fn child(&mut self) -> Result<Option<BytesStart<'a>>> {
        loop {
            match self.event()? {
                Event::Start(element) => return Ok(Some(element)),
                Event::End(_) => return Ok(None),
                Event::Eof => return Err(cut_short()),
                _ => {}
            }
        }
    }

    /// Passes the rest of the element that is open, and returns its own text.
    fn content(&mut self) -> Result<String> {
        let (mut depth, mut text) = (0, String::new());
        loop {
            match self.event()? {
                Event::Start(_) if depth == MAX_NESTING => {
                    return Err(over_limit(format!("the elements nest deeper than the limit of {MAX_NESTING}")));
                }
                Event::Start(element) if matches!(name(&element), "node" | "edge") => return Err(misplaced()),
                Event::Start(_) => depth += 1,
                Event::End(_) if depth == 0 => return Ok(text),
                Event::End(_) => depth -= 1,
                Event::Eof => return Err(cut_short()),
                Event::Text(part) if depth == 0 => text += &part,
                Event::CData(part) if depth == 0 => text += &part,
                Event::GeneralRef(entity) if depth == 0 => {
                    text += &quick_xml::escape::unescape(&format!("&{};", &*entity)).map_err(malformed)?;
                }
                _ => {}
            }
        }
    }

    fn event(&mut self) -> Result<Event<'a>> {
        let start = (self.xml.buffer_position() as usize).clamp(self.counted, self.text.len());
        let passed = &self.text.as_bytes()[self.counted..];
        let ends_line = |&at: &usize| passed[at] == b'\n' || passed[at] == b'\r' && passed.get(at + 1) != Some(&b'\n');
        self.line += (0..start - self.counted).filter(ends_line).count() as u64;
        self.builder.tick(100 + 2 * (start - self.counted) as u64)?;
        self.counted = start;
        match self.xml.read_event().map_err(malformed)? {
            Event::DocType(definitions) if definitions.contains("<!ENTITY") || definitions.contains("<!ATTLIST") => {
                Err(refusal(
                    "the file defines entities or attributes of its own, which are not expanded; write them out",
                ))
            }
            event => Ok(event),
        }
    }
}

fn name<'a>(element: &'a BytesStart) -> &'a str {
    element.local_name().into_inner()
}

fn attribute<'a>(element: &'a BytesStart, key: &str) -> Result<Option<Cow<'a, str>>> {
    let found = element.try_get_attribute(key).map_err(malformed)?;
    found.map(|found| found.normalized_value(XmlVersion::Implicit1_0).map_err(malformed)).transpose()
}

fn required<'a>(element: &'a BytesStart, key: &str) -> Result<Cow<'a, str>> {
    attribute(element, key)?.ok_or_else(|| refusal(format!("this <{}> has no {key}; add one", name(element))))
}

/// Whether an attribute has one of the second spellings, and not one of the first.
fn choice(element: &BytesStart, key: &str, spellings: [&str; 2]) -> Result<Option<bool>> {
    let Some(value) = attribute(element, key)? else { return Ok(None) };
    let found = spellings.iter().position(|list| list.split(' ').any(|known| known.eq_ignore_ascii_case(value.trim())));
    let [no, yes] = spellings.map(|list| list.split(' ').next().unwrap_or(list));
    found.map(|found| Some(found == 1)).ok_or_else(|| refusal(format!("{key} must be {yes} or {no}; correct it")))
}

fn malformed(cause: impl std::fmt::Display) -> Error {
    let cause = cause.to_string().chars().filter(|character| !character.is_control()).take(160).collect::<String>();
    refusal(format!("the XML is not well formed ({cause}); correct it"))
}

fn cut_short() -> Error {
    refusal("the file is cut short, or is not GraphML")
}

fn misplaced() -> Error {
    refusal("a node or an edge here is not directly inside <graph>; move it there")
}

fn elsewhere() -> Error {
    refusal("this points to another file, which is not opened; put the whole graph in this one")
}
