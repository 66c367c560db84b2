"""Plain twins of the Cython routines that join lines and spell spans in Markdown."""

import re
from itertools import groupby
from urllib.parse import quote

from docgram.model.blocks import Span, plain
from docgram.pipeline.assemble import spans as product
from docgram_ext.pipeline.running_text import HYPHENS, SPACE
from docgram_ext.write.markdown_spans import in_brackets, longest_ticks, page_mark

WORD = re.compile(r"[^\W\d_]+(?:-[^\W\d_]+)*")
BROKEN = re.compile(rf"([^\W_][\w-]*)?[{HYPHENS}]$")
LINE_END_HYPHEN = re.compile(f"[{HYPHENS}]\n")
UNSPACED = re.compile("[\u2e80-\u9fff\uf900-\ufaff\uff00-\uffef\u0e00-\u0eff]")
SPECIAL = re.compile(r"[\\`*$#<|~]|(?<![^\W_])_|_(?![^\W_])|&(?=#?\w+;|#?\w*$)|\[(?=\^)|\](?=[(\[:])")
OPENS_BLOCK = re.compile(r"^(?:[>=]|[-+](?=[- ]|$)|(\d{1,9})([.)])(?= |$))")
EDGES = re.compile(r"([\W_]*)(.*?)([\W_]*)", re.DOTALL)
APART = "<!-- -->"
SCRIPTS = {"raised": "sup", "lowered": "sub"}
IN_ADDRESS = "/:?#@!&+,;=%"
EMPHASIS = {"bold": "**", "italic": "*", "bold-italic": "***"}


class Vocabulary(product.Vocabulary):
    def __init__(self, lines):
        text = "\n".join(" ".join(s.text for s in line if s.style != "formula") for line in lines).lower()
        self.words = set(
            WORD.findall(re.sub(r"(?<!\w)\w*+\0\w*", " ", LINE_END_HYPHEN.sub("\0", text + "\n")))
        )

    def join(self, lines, always_spaced=False):
        """With `always_spaced`, a space parts the lines even in a script that has none between words."""
        spans = []
        for line in filter(None, lines):
            if spans:
                self._close_line(spans, line[0], always_spaced)
            spans += line
        return _merged(spans)

    def _close_line(self, spans, following, always_spaced):
        last = spans[-1]
        if last.link and last.link == following.link and last.text[-9:] + following.text[:3] in last.link:
            return  # an address that is printed as it is
        broken = last.style != "formula" and last.text[-1:] in HYPHENS and BROKEN.search(last.text[-60:])
        if broken and (broken[1] or len(last.text) == 1):
            word = WORD.match(following.text) if following.style != "formula" else None
            before, after = broken[1] or "", word[0] if word else ""
            if after in ("and", "or", "und", "oder") and before.lower() + after not in self.words:
                spans.append(SPACE)
            elif last.text[-1] in "\u00ad¬" or not self.keeps_hyphen(before, after):
                spans[-1] = last._replace(text=last.text[:-1])
        elif (
            always_spaced or not (UNSPACED.match(last.text[-1:]) and UNSPACED.match(following.text))
        ) and not _is_cut_short(last):
            spans.append(SPACE)


def _is_cut_short(span):
    """An address, or a range of numbers, goes on without a space."""
    if span.style == "formula" or span.text[-1:] not in "/:_=–—":
        return False
    return bool(re.search(r"(https?:\S*[/:_=]|https?:|\d–|\w—)$", span.text[-80:]))


def _merged(spans):
    """Neighbours of one style become one span, across a space too: so does a formula that a line broke."""
    merged = []
    for span in spans:
        if (
            len(merged) > 1
            and merged[-1] == SPACE
            and merged[-2].style == span.style not in ("raised", "lowered", "note")
            and merged[-2].link == span.link
        ):
            merged.pop()
            span = Span(" " + span.text, *span[1:])
        if merged and merged[-1].style == span.style != "note" and merged[-1].link == span.link:
            last = merged.pop()
            span = Span(last.text + span.text, span.style, f"{last.latex} {span.latex}".strip(), span.link)
        if span.text or span.latex:
            merged.append(span)
    return merged


def paragraph(spans):
    return OPENS_BLOCK.sub(lambda m: rf"{m[1]}\{m[2]}" if m[1] else "\\" + m[0], _inline(spans))


def _inline(spans, emphasise=True):
    text = ""
    for link, own in groupby(_linked_across_spaces(spans), lambda span: span.link):
        inner = _styled(list(own), emphasise, bool(link))
        if link and text.endswith("!"):
            text = text[:-1] + r"\!"
        text += f"[{inner}]({quote(link, IN_ADDRESS, errors='replace')})" if link else inner
    return text


def _linked_across_spaces(spans):
    for at, span in enumerate(spans):
        is_within = span.text == " " and 0 < at < len(spans) - 1 and spans[at - 1].link == spans[at + 1].link
        yield span._replace(link=spans[at - 1].link) if is_within else span


def _styled(spans, emphasise, is_link):
    parts = []
    for at, (text, style, latex, _) in enumerate(spans):
        before, after = "".join(parts[-1:])[-1:], plain(spans[at + 1 : at + 3])[:1]
        if style == "formula":
            # GitHub takes a dollar sign that touches a word for text; pandoc, one before a digit.
            touches = after.isalnum() and not spans[at + 1].style
            parts.append(APART * (before.isalnum() or before == "-") + f"${latex}$" + APART * touches)
        elif style == "note":
            parts.append(f"[^{text}]" + "\\" * (after != "" and after in "(:" and not spans[at + 1].style))
        elif style == "page":
            parts.append(page_mark(latex))
        elif style == "code":
            ticks, pad = "`" * (longest_ticks(text) + 1), " " * ("`" in text)
            parts.append(ticks + pad + text + pad + ticks)
        else:
            if style in SCRIPTS:
                text = f"<{SCRIPTS[style]}>{_escape(text)}</{SCRIPTS[style]}>"
            elif style in EMPHASIS and emphasise:
                text = _emphasised(text, EMPHASIS[style], before.strip(), after.strip())
            else:
                text = _escape(text)
            parts.append(in_brackets(text) if is_link else text)
    return "".join(parts)


def _emphasised(text, mark, before, after):
    """Markdown takes no mark between punctuation on its inside and a letter on its outside."""
    edges = EDGES.fullmatch(text)
    if not edges or not edges[2]:
        return _escape(text)
    head, tail = edges[1] * bool(before), edges[3] * after.isalnum()
    return _escape(head) + mark + _escape(text[len(head) : len(text) - len(tail)]) + mark + _escape(tail)


def _escape(text):
    return SPECIAL.sub(r"\\\g<0>", text)
