"""Box data with true trees, from whole LaTeX documents and from truth in other formats."""

from collections.abc import Iterable
from pathlib import Path

from docgram.engine.grammar.model import Grammar
from docgram.engine.lines.geometry import measure_page
from docgram.errors import DocgramError
from docgram.files import read_bytes, write_whole
from docgram.model.page import Document, Page
from docgram.model.source import Source
from docgram.model.tree import Tree
from docgram.pipeline.finder import shipped_finder
from docgram.read import read_source
from docgram.read.pdf.lines import TextLines
from docgram.read.pdf.tagged_truth import add_tagged_truth
from docgram.tasks.layout.lines import Lines
from docgram.tasks.layout.nearest import full_tree
from docgram.tasks.layout.search import Search
from docgram.tasks.layout.truth import flow_of, scheme_for, true_regions
from docgram.truth.tex_documents import typeset
from docgram.write import write_document

COMPANIONS = {".cls", ".sty", ".bbl", ".bst", ".tex", ".pdf", ".png", ".jpg", ".jpeg"}


def stated_truth(source: Source) -> Document:
    """Of a PDF, what its tags state."""
    document = read_source(source)
    if document.format == "pdf":
        add_tagged_truth(document, source)
        mark_formulas(document.pages)
    return document


def mark_formulas(pages: Iterable[Page]) -> None:
    """A layout model must learn from lines of PDFs as a conversion gives them: with the finder's shares."""
    for page in pages:
        if isinstance(page.origin, TextLines):
            shipped_finder().mark(page)


def write_truth(document: Document, grammar: Grammar, target: Path) -> None:
    """As our XML, with the grammar's full tree over each page's regions where it has one."""
    (_, scheme), search = scheme_for(grammar, document.pages), Search.of(grammar)
    for page in document.pages:
        if true_regions(page) and flow_of(page) is page and not scheme.has_words:
            root = full_tree(scheme, search, page, Lines.of(measure_page(page)))
            true = {frozenset(region.boxes()): region for region in true_regions(page)}
            # The nearest tree is no truth: if it changes a node or the order, the given one stays.
            brackets = {(node.label, frozenset(node.boxes())) for node in root.nodes()}
            groups = [
                n
                for n in page.trees[0].root.nodes()[1:]
                if not n.type and n.boxes() and n not in true.values()
            ]
            if all(frozenset(region.boxes()) in true for region in root.regions()) and all(
                (group.label, frozenset(group.boxes())) in brackets for group in groups
            ):
                for region in root.regions():
                    source = true[frozenset(region.boxes())]
                    region.ordered, region.type, region.attributes = (
                        source.ordered,
                        source.type,
                        source.attributes,
                    )
                if _flow(Tree(root)) == _flow(page.trees[0]):
                    page.trees = [Tree(root)]
    write_whole(target, write_document(document, "xml"))


def _flow(tree: Tree) -> list[str]:
    return [box.id for region in tree.root.regions() if region.ordered for box in region.boxes()]


def write_typeset_truth(path: str, source: str, grammar: Grammar, target: Path) -> None:
    """Also writes the PDF beside `target`; its colours are the truth for each glyph."""
    folder = Path(path).parent
    # Only what the source mentions: TeX is confined to a folder of its own.
    files = {
        file.relative_to(folder).as_posix(): read_bytes(file)
        for file in sorted([*folder.glob("*"), *folder.glob("*/*")])
        if file.suffix.lower() in COMPANIONS and file != Path(path) and file.stem in source
    }
    if (bibliography := Path(path).with_suffix(".bbl")).is_file():
        files["job.bbl"] = read_bytes(bibliography)
    if target.with_suffix(".pdf").resolve() == Path(path).with_suffix(".pdf").resolve():
        raise DocgramError("its own PDF would be replaced; choose another folder with -o")
    result = typeset(path, source, files)
    write_whole(target.with_suffix(".pdf"), result.pdf)
    write_truth(result.document, grammar, target)
