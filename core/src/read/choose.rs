//! The reading of a text that has no mark. Each format weighs its own evidence, and the one that fits best is taken.

use super::cursor::Cursor;
use super::job::{Fit, Item, Job};
use super::number::{complex, is_complex};
use super::printed::{brackets, displays, flint, octave};
use super::table::{Numerals, Survey};
use super::{Format, MatrixAs, codes, lists, market};
use crate::context::Context;
use crate::error::Message;
use crate::{Error, ErrorKind, Graph, Remedy, Result};

pub(super) enum Chosen {
    /// A table or an array, which is read in the course of telling that it is one.
    Read(Item),
    Format(Format),
}

pub(super) fn unmarked(text: &Cursor, graph: &mut Graph, job: &mut Job, cx: &mut Context) -> Result<Chosen> {
    read_or_choose(text, graph, job, cx).map_err(|error| match job.reading.format {
        Format::Dense if error.kind() == ErrorKind::Input => complex_cause(text, &error).unwrap_or(error),
        _ => error,
    })
}

/// Complex numbers break a matrix in many ways, as their brackets and blanks fall. This names one on the line at fault.
fn complex_cause(text: &Cursor, error: &Error) -> Option<Error> {
    let number = error.line()?;
    let line = text.clone().find(|line| line.number == number)?;
    // Mathematica writes `1 + 2 I`.
    let token =
        line.text.split(|byte| b"[]{}(),;\" \t".contains(byte)).find(|token| is_complex(token) || *token == b"I")?;
    Some(complex(token).at_line(number))
}

fn read_or_choose(text: &Cursor, graph: &mut Graph, job: &mut Job, cx: &mut Context) -> Result<Chosen> {
    if str::from_utf8(text.rest).is_err() {
        job.reading.encoding = "a legacy code page";
    }
    displays::check(text, job)?;
    if octave::is_packed(text)? {
        (job.reading.format, job.reading.inferred) = (Format::Octave, false);
        return Ok(Chosen::Format(Format::Octave));
    }
    if let Some(start) = brackets::find(text) {
        return brackets::read(start, graph, job, cx).map(Chosen::Read);
    }
    let table = Survey::new(text, Numerals::All, job, cx)?;
    if table.has_numeric_names
        && let Some(item) = read_with_names(text, &table, graph, job, cx)?
    {
        return Ok(Chosen::Read(item));
    }
    read_table_or_choose(text, &table, graph, job, cx)
}

fn read_table_or_choose(
    text: &Cursor,
    table: &Survey,
    graph: &mut Graph,
    job: &mut Job,
    cx: &mut Context,
) -> Result<Chosen> {
    job.reading.format = match job.options.format {
        Format::Auto => choose(&fits(text, table, job, cx)?, table, job)?,
        named => named,
    };
    match job.reading.format {
        format if format.is_table() => table.read(graph, job, cx).map(Chosen::Read),
        format => Ok(Chosen::Format(format)),
    }
}

/// A table in which the likes of `1/2` can all be names or labels, as they were to release 0.1.0. `table` takes them
/// for numbers. A small square of them is also a few edges, which nobody means where integers would be a matrix.
fn read_with_names(
    text: &Cursor,
    table: &Survey,
    graph: &mut Graph,
    job: &mut Job,
    cx: &mut Context,
) -> Result<Option<Item>> {
    let [edges, dense] = table.fits(job);
    let is_open = job.options.format == Format::Auto && dense > Fit::No;
    let is_matrix = edges == Fit::No && table.is_like_matrix() || dense > edges && table.is_labelled_matrix(job);
    let mut is_in_doubt = false;
    let item = job.attempt(|job| {
        let named = Survey::new(text, Numerals::Plain, job, cx)?;
        let Chosen::Read(item) = read_table_or_choose(text, &named, graph, job, cx)? else { return Ok(None) };
        is_in_doubt = is_open && job.reading.format == Format::EdgeList;
        Ok(Some(item).filter(|_| !(is_in_doubt && is_matrix)))
    })?;
    if is_in_doubt && job.options.matrix_as.is_none() {
        let question = error!(
            Input,
            "the fractions in this {} could be the names of vertices or the entries of a matrix; pass {} or {}",
            table.shape(); Remedy::Format(Format::EdgeList), Remedy::Format(Format::Dense)
        );
        job.doubt(question.at_line(table.line()), if is_matrix { "entries" } else { "names" });
    }
    Ok(item)
}

fn fits(text: &Cursor, table: &Survey, job: &mut Job, cx: &mut Context) -> Result<[(Format, Fit); 9]> {
    let [edges, dense] = table.fits(job);
    let mut fits = [
        (Format::EdgeList, edges),
        (Format::Dense, dense),
        (Format::MatrixMarket, market::fit(text, table, cx)?),
        (Format::Metis, lists::metis::fit(text, table, job, cx)?),
        (Format::Neighbours, lists::neighbours::fit(text, table, cx)?),
        (Format::AdjacencyList, lists::adjacency::fit(text, table, cx)?),
        (Format::Alist, lists::alist::fit(text, table, job, cx)?),
        (Format::Flint, flint::fit(text)),
        (Format::Graph6, codes::graph6_fit(text)),
    ];
    // What says that a well-formed table is one, in the file or beside it, outweighs what the others could be.
    let told = job.options.header.is_some() || job.options.index.is_some();
    if (told || edges.max(dense) == Fit::Evident) && !table.is_ragged() {
        fits[2..].iter_mut().for_each(|fit| fit.1 = fit.1.min(Fit::Conceivable));
    }
    if edges != Fit::Evident || text.data().next().is_some_and(|line| codes::is_heading(line.text)) {
        codes::check_not_smiles(text, job)?;
    }
    Ok(fits)
}

/// The single format that fits best. If that is a table, which any text can pass for, the others are noted.
fn choose(fits: &[(Format, Fit)], table: &Survey, job: &mut Job) -> Result<Format> {
    let (format, best) =
        fits.iter().fold((Format::Auto, Fit::No), |best, &fit| if fit.1 > best.1 { fit } else { best });
    let tied = fits.iter().filter(|fit| fit.1 == best).count() > 1;
    let rivals = fits.iter().filter(|fit| fit.1 > Fit::No);
    if tied || format.is_table() && rivals.clone().count() > 1 {
        let candidates = candidates(rivals, table, job);
        let question = error!(Input, "this {} could be read in several ways; pass {}", table.shape(); candidates);
        if tied {
            return Err(question.at_line(table.line()));
        }
        job.doubt(question.at_line(table.line()), format.title());
    }
    Ok(format)
}

fn candidates<'a>(fits: impl Iterator<Item = &'a (Format, Fit)> + Clone, table: &Survey, job: &Job) -> Message {
    let formats = fits.map(|fit| (Remedy::Format(fit.0), fit.0.title()));
    let narrow =
        formats.clone().take(2).all(|(remedy, _)| matches!(remedy, Remedy::Format(format) if format.is_table()));
    let adjacency = job.purpose.is_none() && table.is_square_below(0) && job.options.matrix_as.is_none();
    let triplets = job.purpose.is_some() && !job.options.bipartite && job.options.directed.is_none();
    let others = [
        (adjacency, Remedy::MatrixAs(MatrixAs::Adjacency), "an adjacency matrix"),
        (triplets, Remedy::Bipartite, "the entries of a matrix by row and column"),
    ];
    let others = others.into_iter().filter(|other| narrow && other.0).map(|other| (other.1, other.2));
    let each = formats.chain(others).map(|(remedy, meaning)| message!("{} for {meaning}"; remedy));
    each.reduce(|all, next| message!("{}, or {}"; all, next)).unwrap_or_default()
}
