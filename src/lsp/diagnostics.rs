//! Reports as the protocol's diagnostics, and their edits as quick fixes.

use std::path::Path;

use lsp_types::*;

use super::documents::Document;
use super::lines::Lines;
use super::server::{Answer, Server};
use crate::diagnostic::{Diagnostic as Report, Label};
use crate::ide::File;

/// Of one file. Errors come first, so it is warnings that go unshown.
const MOST_SHOWN: usize = 500;

/// An unused local and an unreachable statement, which editors show faded.
const UNNECESSARY: [&str; 2] = ["W0001", "W0002"];

impl Server {
    pub fn diagnostics(&self, document: &Document) -> Vec<Diagnostic> {
        let Ok(file) = self.workspace.file(&document.path) else { return Vec::new() };
        let reports = self.workspace.diagnostics(&file);
        let shown = reports.iter().take(MOST_SHOWN);
        shown.map(|report| self.diagnostic(report, &file, &document.lines)).collect()
    }

    pub fn quick_fixes(&self, params: CodeActionParams) -> Answer<Vec<CodeAction>> {
        let (file, lines) = self.file(&params.text_document)?;
        let is_wanted = params.context.only.is_none_or(|it| it.contains(&CodeActionKind::QUICKFIX));
        if !is_wanted || !self.client.takes_quick_fixes {
            return Ok(Vec::new());
        }
        let reports = self.workspace.diagnostics(&file);
        let fixes = reports.iter().take(MOST_SHOWN).filter_map(|report| {
            // By line, since a cursor is seldom right on a missing ';'.
            let (fix, range, asked) = (report.fix()?, primary_range(report, &lines), params.range);
            if range.end.line < asked.start.line || asked.end.line < range.start.line {
                return None;
            }
            let edits =
                fix.edits.iter().map(|it| TextEdit::new(lines.range(it.span), it.text.clone()));
            let changes = [(params.text_document.uri.clone(), edits.collect())];
            Some(CodeAction {
                title: capitalized(report.help().unwrap_or(report.message())),
                kind: Some(CodeActionKind::QUICKFIX),
                diagnostics: Some(vec![self.diagnostic(report, &file, &lines)]),
                edit: Some(WorkspaceEdit::new(changes.into())),
                is_preferred: self
                    .client
                    .prefers_fixes
                    .then_some(fix.is_sure && !report.is_warning()),
                ..Default::default()
            })
        });
        Ok(fixes.collect())
    }

    fn diagnostic(&self, report: &Report, file: &File, lines: &Lines) -> Diagnostic {
        let notes = report.notes().iter().map(|note| format!("\nnote: {note}"));
        let advice: String =
            notes.chain(report.help().map(|help| format!("\nhelp: {help}"))).collect();
        let related: Vec<_> =
            report.labels().iter().skip(1).filter_map(|label| self.related(label, file)).collect();
        let is_unnecessary = self.client.fades_unnecessary
            && report.code().is_some_and(|code| UNNECESSARY.contains(&code));
        Diagnostic {
            range: primary_range(report, lines),
            severity: Some(match report.is_warning() {
                true => DiagnosticSeverity::WARNING,
                false => DiagnosticSeverity::ERROR,
            }),
            code: report.code().map(|code| NumberOrString::String(code.to_owned())),
            source: Some("coho".to_owned()),
            message: format!("{}{advice}", report.message()),
            related_information: (self.client.shows_related && !related.is_empty())
                .then_some(related),
            tags: is_unnecessary.then(|| vec![DiagnosticTag::UNNECESSARY]),
            ..Default::default()
        }
    }

    fn related(&self, label: &Label, file: &File) -> Option<DiagnosticRelatedInformation> {
        let is_here = label.source.name() == file.source().name();
        let path = if is_here { file.path() } else { Path::new(label.source.name()) };
        let view = self.view(path, &label.source)?;
        let location = Location::new(view.uri, view.lines.range(label.span));
        Some(DiagnosticRelatedInformation { location, message: label.text.clone() })
    }
}

fn primary_range(report: &Report, lines: &Lines) -> Range {
    report.labels().first().map_or(Range::default(), |label| lines.range(label.span))
}

fn capitalized(text: &str) -> String {
    let mut rest = text.chars();
    rest.next().into_iter().flat_map(char::to_uppercase).chain(rest).collect()
}
