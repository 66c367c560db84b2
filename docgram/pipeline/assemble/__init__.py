"""The last stage before the writers: from pages of regions to the logical document."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from docgram.model.blocks import Formula, LogicalDocument, Place, Title
from docgram.model.page import Document, Heading, Page
from docgram.pipeline.assemble.continuation import join_tables, with_table_texts
from docgram.pipeline.assemble.figures import without_logos
from docgram.pipeline.assemble.flow import Flow
from docgram.pipeline.assemble.furniture import PageSuspects, furniture_lines, suspects_on
from docgram.pipeline.assemble.nesting import attach_captions, nest
from docgram.pipeline.assemble.page_text import PageText
from docgram.pipeline.assemble.spans import Vocabulary
from docgram.pipeline.upright import move_to_input_frames


class DocumentText(NamedTuple):
    pages: Iterable[PageText]  # taken once
    suspects: Sequence[PageSuspects]
    outline: Sequence[Heading]


def assemble(document: Document, keeps_furniture: bool = False, marks_pages: bool = False) -> LogicalDocument:
    """For any document: parsed here, read from a stored result, or with no trees at all."""
    if all(page.trees and page.trees[0].root.label == "Formula" for page in document.pages):
        formulas = [formula for page in document.pages for formula in _bare_formulas(page)]
        return LogicalDocument(formulas, is_bare_formulas=True)
    pages = list(map(PageText.of, document.pages))
    text = DocumentText(pages, list(map(suspects_on, pages)), document.outline)
    return assemble_text(text, keeps_furniture, marks_pages)


def assemble_text(text: DocumentText, keeps_furniture: bool, marks_pages: bool) -> LogicalDocument:
    levels = {(heading.page, heading.box): heading.level for heading in text.outline}
    left_out = {} if keeps_furniture else furniture_lines(text.suspects)
    flow, frames = Flow(levels, marks_pages), {}
    for index, page in enumerate(text.pages):
        flow.add_page(page, left_out.get(index, ()))
        if page.frame:
            frames[page.number] = page.frame
    drafts = flow.drafts + flow.floats
    vocabulary = Vocabulary(line for draft in drafts for line in draft.lines)
    blocks = nest(draft for draft in drafts if draft.finish(vocabulary))
    blocks = join_tables(without_logos(attach_captions(with_table_texts(blocks))))
    if frames:
        move_to_input_frames(blocks, frames)
    return LogicalDocument(blocks, any(isinstance(block, Title) for block in blocks), marks_pages=marks_pages)


def _bare_formulas(page: Page) -> list[Formula]:
    places = [Place(page.number, (0, 0, page.width, page.height))]
    return [
        Formula([], tree.root.attributes.get("latex", ""), places=places, confidence=tree.root.confidence)
        for tree in page.trees
    ]
