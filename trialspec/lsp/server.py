"""The Language Server Protocol, over the assistance in this package."""

import os
from dataclasses import replace
from pathlib import Path

from lsprotocol import types
from pygls.lsp.server import LanguageServer
from pygls.uris import to_fs_path

from trialspec.dsl.diagnostics import Diagnostic, Document, Span, SpecError
from trialspec.dsl.files import Files
from trialspec.dsl.formatter import formatted
from trialspec.dsl.text import decode
from trialspec.dsl.tokens import end, start
from trialspec.version import VERSION

from . import assistance
from .cursor import Cursor, cursor_at

server = LanguageServer("trialspec", VERSION)
_analyses: dict[str, assistance.Analysis] = {}
_SEVERITIES = {
    "error": types.DiagnosticSeverity.Error,
    "warning": types.DiagnosticSeverity.Warning,
    "note": types.DiagnosticSeverity.Information,
}
_KINDS = {
    "keyword": types.CompletionItemKind.Keyword,
    "key": types.CompletionItemKind.Property,
    "value": types.CompletionItemKind.EnumMember,
    "name": types.CompletionItemKind.Variable,
}


def _path(uri: str) -> Path:
    return Path(os.path.realpath(to_fs_path(uri) or uri))


class _Buffers(Files):
    """What is open in the editor stands in for what is saved."""

    def fetch(self, path: Path, limit: int) -> bytes:
        for document in server.workspace.text_documents.values():
            if _path(document.uri) == path:
                return str(document.source).encode(errors="replace")
        return super().fetch(path, limit)


def _document(uri: str) -> Document:
    source = server.workspace.get_text_document(uri).source.replace("\x00", " ")
    return Document(_path(uri), uri, decode(source.encode(errors="replace"), uri)[0], _Buffers())


def _position(document: Document, offset: int) -> types.Position:
    lines = document.text[:offset].split("\n")
    return types.Position(len(lines) - 1, server.workspace.position_codec.client_num_units(lines[-1]))


def _range(span: Span) -> types.Range:
    return types.Range(_position(span.document, span.start), _position(span.document, span.end))


def _location(span: Span) -> types.Location:
    return types.Location(span.document.path.as_uri(), _range(span))


def _cursor(uri: str, position: types.Position) -> tuple[Cursor, Span]:
    """The cursor, and the word under it or else the empty place."""
    document = _document(uri)
    *above, line = document.text.split("\n")[: position.line + 1]
    units = server.workspace.position_codec.client_num_units
    column = next((n for n in range(len(line)) if units(line[:n]) >= position.character), len(line))
    offset = sum(len(text) + 1 for text in above) + column
    cursor = cursor_at(document.text, offset)
    first, last = (start(cursor.token), end(cursor.token)) if cursor.token else (offset, offset)
    return cursor, Span(document, first, last)


def _published(found: Diagnostic, path: Path) -> types.Diagnostic:
    """A fault in a used file is shown on the first line, with a link to its place."""
    is_here = found.span is not None and found.span.document.path == path
    related = [*([(found.span, found.label or "here")] if found.span and not is_here else []), *found.related]
    lead = f"{found.span}: " if found.span and not is_here else ""
    return types.Diagnostic(
        _range(found.span) if found.span and is_here else types.Range(types.Position(0, 0), types.Position(0, 0)),
        lead + found.message + (f" ({found.label})" if found.label else "") + (f"\n{found.hint}" if found.hint else ""),
        _SEVERITIES[found.severity],
        source="trialspec",
        related_information=[types.DiagnosticRelatedInformation(_location(span), text) for span, text in related],
    )


@server.feature(types.TEXT_DOCUMENT_DID_OPEN)
@server.feature(types.TEXT_DOCUMENT_DID_CHANGE)
@server.feature(types.TEXT_DOCUMENT_DID_SAVE)
def _changed(params: types.DidSaveTextDocumentParams) -> None:
    changed = params.text_document.uri
    users = [uri for uri, analysis in _analyses.items() if uri != changed and _path(changed) in analysis.inputs]
    for uri in (changed, *users):
        analysis = assistance.analyse(_path(uri), _Buffers())
        # While the text does not parse, the names from its last good state still serve completion.
        if analysis.variants is None and uri in _analyses:
            analysis = replace(analysis, variants=_analyses[uri].variants)
        _analyses[uri] = analysis
        diagnostics = [_published(found, _path(uri)) for found in analysis.diagnostics]
        server.text_document_publish_diagnostics(types.PublishDiagnosticsParams(uri, diagnostics))


@server.feature(types.TEXT_DOCUMENT_DID_CLOSE)
def _closed(params: types.DidCloseTextDocumentParams) -> None:
    _analyses.pop(params.text_document.uri, None)
    server.text_document_publish_diagnostics(types.PublishDiagnosticsParams(params.text_document.uri, []))


def _analysis(uri: str) -> assistance.Analysis:
    return _analyses.get(uri) or assistance.analyse(_path(uri), _Buffers())


@server.feature(types.TEXT_DOCUMENT_COMPLETION, types.CompletionOptions(trigger_characters=["."]))
def _complete(params: types.CompletionParams) -> list[types.CompletionItem]:
    cursor, word = _cursor(params.text_document.uri, params.position)
    return [
        types.CompletionItem(text, kind=_KINDS[kind], detail=help, text_edit=types.TextEdit(_range(word), text))
        for text, kind, help in assistance.completions(cursor, _analysis(params.text_document.uri).variants)
    ]


@server.feature(types.TEXT_DOCUMENT_HOVER)
def _hover(params: types.HoverParams) -> types.Hover | None:
    cursor, word = _cursor(params.text_document.uri, params.position)
    help, value = assistance.hover(cursor, _analysis(params.text_document.uri)) if cursor.token else ("", [])
    text = "\n\n".join(filter(None, (help, "\n".join("    " + line for line in value))))
    return types.Hover(types.MarkupContent(types.MarkupKind.Markdown, text), _range(word)) if text else None


@server.feature(types.TEXT_DOCUMENT_DEFINITION)
def _definition(params: types.DefinitionParams) -> types.Location | None:
    cursor, word = _cursor(params.text_document.uri, params.position)
    found = assistance.definition(cursor, word, _analysis(params.text_document.uri).variants)
    if isinstance(found, Path):
        return types.Location(found.as_uri(), types.Range(types.Position(0, 0), types.Position(0, 0)))
    return _location(found) if found else None


@server.feature(types.TEXT_DOCUMENT_FORMATTING)
def _format(params: types.DocumentFormattingParams) -> list[types.TextEdit]:
    document = _document(params.text_document.uri)
    try:
        text = formatted(document)
    except SpecError:
        return []
    return [types.TextEdit(_range(Span(document, 0, len(document.text))), text)] if text != document.text else []


@server.feature(types.TEXT_DOCUMENT_INLAY_HINT)
def _hints(params: types.InlayHintParams) -> list[types.InlayHint]:
    uri = params.text_document.uri
    here = [(span, text) for span, text in _analysis(uri).answers if span.document.path == _path(uri)]
    return [types.InlayHint(_range(span).end, text, padding_left=True) for span, text in here]
