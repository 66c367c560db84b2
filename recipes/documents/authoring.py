"""The blocks of a generated document, as HTML. A block's `lang` of `x-Role` names a role that HTML lacks."""

from collections.abc import Iterator
from html import escape
from random import Random
from typing import Any

from house_style import COUNTERS, HouseStyle
from prose import WORDS, Prose

from docgram.tasks.labels.numbering import ROMAN

Block = dict[str, Any]  # as paginate.js takes it
CODE = (
    "def W(W, W):", "for W in W:", "if W > N:", "W = W(W, N)", "return W", "# W W W W", "W.W(W)", "}",
    "W (W == N) {", "$ W --W W/W.W", '"W": "W W",', "<W W=\"N\">", "import W", "W: N", "SELECT W FROM W;", "",
)  # fmt: skip
DRAWING = "<rect width=100% height=100% rx=3 fill='#9ab'/><circle cx=50% cy=50% r=25 />"
CHAPTERS = (
    "", "", "1. ", "1 ", "Chapter 1 ", "Chapter 1: ", "<span class=label>Chapter 1</span>",
    "<span class=label>Chapter 1</span>", "<span class=label>1</span>",
)  # fmt: skip
PARTS = (
    "Introduction",
    "Conclusion",
    "Conclusions",
    "Summary",
    "Background",
    "Results",
    "Discussion",
    "Notes",
)


def counter(form: str, number: int) -> str:
    """`form` shows the first of its kind, such as `(a)`."""
    letter, roman = chr(96 + min(number, 26)), ROMAN[min(number, 39)]
    values = {"1": str(number), "a": letter, "A": letter.upper(), "i": roman.lower(), "I": roman}
    return "".join(values.get(character, character) for character in form)


class Author:
    def __init__(self, seed: int, genre: str):
        self.random = random = Random(seed)
        self.style = HouseStyle(random, genre)
        self.prose = Prose(random, random.choice(["english"] * 6 + [*WORDS]), (), ())
        self.prose.maths, self.genre, self.chance = 0, genre, self.style.chance
        self.note_share = random.choice(
            {"book": [0, 0.15, 0.3], "report": [0, 0.12], "slides": [0]}.get(genre, [0, 0, 0.06])
        )
        self.hangs_notes, self.hangs_numbers = self.chance(0.5), self.chance(0.6)
        self.in_title_case = self.chance(0.45)
        self.counts, self.notes, self.floats = [0] * 4, 0, 0
        self.outline: list[tuple[int, str]] = []

    def number(self, least: int, most: int) -> int:
        return self.random.randint(least, most)

    def title(self, least: int, most: int) -> str:
        text = (
            self.prose.phrase(least - 1, most - 1)
            + " "
            + self.random.choice([self.prose.coined(), self.prose.word()])
        )
        text = text.strip()
        return escape(text.title() if self.in_title_case else text[0].upper() + text[1:])

    def word(self) -> str:
        word = escape(self.prose.word())
        if self.chance(0.1):
            name, number = self.prose.coined().title(), self.number(1, 2030)
            return self.random.choice([
                name, name, name, name, str(number), f"{number % 100}%", f"({word})", f"“{word}”",
                name.upper(), f"<i>{self.prose.phrase(1, 4)}</i>", f"({name} {1950 + number % 70})",
                f"{name[0]}.", "–", f"${number}", f"{number % 9}.{number % 7}",
                f"<b>{word}</b>" if self.genre != "book" else word,
                f"<a href='https://example.org'>{word} {name}</a>" if not self.style.is_printed else word,
                f"<code>{word}()</code>" if self.genre == "manual" else word,
            ])  # fmt: skip
        return f"{word[:4]}&shy;{word[4:]}" if len(word) > 7 and self.style.is_printed else word

    def words(self, least: int, most: int, end: str = ".") -> list[str]:
        words = [escape(self.prose.word()).capitalize()]
        words += [self.word() + "," * self.chance(0.06) for _ in range(self.number(least, most) - 1)]
        return [*words[:-1], words[-1].rstrip(",") + end]

    def text(self, least: int, most: int, end: str = ".") -> str:
        return " ".join(self.words(least, most, end))

    def sentences(self, most: int) -> str:
        return " ".join(self.text(5, 20) for _ in range(self.number(1, most)))

    def note(self) -> str:
        source = f"{self.prose.name()}, <i>{self.title(2, 7)}</i> ({self.number(1950, 2020)})"
        text = self.random.choice([self.sentences(3), f"{source} {self.number(1, 400)}.", self.text(1, 7)])
        mark = f"<span class=number>{self.notes}</span>" if self.hangs_notes else f"<sup>{self.notes}</sup> "
        return f"<p lang=x-Note class={'hung' if self.hangs_notes else 'flush'}>{mark}{text}</p>"

    def paragraph(self, lead: str = "") -> Block:
        words, notes = [lead] * bool(lead), {}
        for _ in range(self.number(2, 6) if self.style.is_printed else self.number(1, 4)):
            words += self.words(5, 22)
            if self.chance(self.note_share):
                self.notes += 1
                words[-1] += f"<sup>{self.notes}</sup>"
                notes[len(words) - 1] = self.note()
        return {"words": words, "notes": notes, "html": f"<p>{' '.join(words)}</p>"}

    def lead_in(self) -> Block:
        tag = self.random.choice("bbbbiu")
        return self.paragraph(f"<{tag}>{self.title(1, 5)}{self.random.choice('.:')}</{tag}>")

    def short(self) -> Block:
        text = self.text(3, 13, self.random.choice([".", ".", ".", ":", "", "?"]))
        if self.chance(0.1):  # a whole sentence may be stressed
            tag = self.random.choice("bi")
            text = f"<{tag}>{self.text(9, 30)}</{tag}>"
        return {"html": f"<p>{text}</p>"}

    def lines(self) -> Block:
        make = self.random.choice(
            [
                self.prose.name,
                lambda: self.title(2, 5),
                lambda: f"{self.prose.name()}, {self.title(1, 3)}",
                lambda: f"{self.number(1, 999)} {self.title(1, 3)}",
            ]
        )
        return {
            "html": f"<div class=tight>{''.join(f'<p>{make()}</p>' for _ in range(self.number(2, 6)))}</div>"
        }

    def fields(self) -> Block:
        tag, is_blank = self.random.choice(["b", "b", "span"]), self.genre == "form" and self.chance(0.6)
        rows = []
        for _ in range(self.number(1, 5)):
            value = "_" * self.number(8, 40) if is_blank else self.text(1, self.random.choice([3, 6, 25]), "")
            rows.append(f"<p class=flush><{tag}>{self.title(1, 3)}:</{tag}> {value}</p>")
        return {"html": f"<div class={self.random.choice(['tight', 'loose'])}>{''.join(rows)}</div>"}

    def questions(self) -> Block:
        tag, form = self.random.choice(["b", "span"]), self.random.choice(COUNTERS)
        answers = ("☐ Yes ☐ No", "_" * 50, "N/A", self.sentences(2))
        items = (
            f"<li><span class=mark>{counter(form, at + 1)}</span>"
            f"<{tag}>{self.text(9, 28, self.random.choice('?:.'))}</{tag}>"
            f"<p>{self.random.choice(answers)}</p></li>"
            for at in range(self.number(2, 4))
        )
        return {"html": f"<ol>{''.join(items)}</ol>"}

    def items(self, depth: int = 0, most: int = 6) -> Block:
        choose, bullet = self.random.choice, self.style.bullets[depth]
        form = choose(COUNTERS) if self.chance(0.55 if self.genre in ("book", "minutes") else 0.25) else ""
        longest = choose([4, 9, 22] if self.genre == "slides" else [4, 9, 18, 40])
        end, has_lead, is_lower = choose(["", "", ".", ".", ";"]), self.chance(0.18), self.chance(0.2)
        is_drawn, items = not form and bullet[0] != "'", []
        is_stressed = self.chance(0.2 if self.genre in ("minutes", "slides") else 0.05)
        after_lead, stress = choose([":", ".", " –", "<br>"]), choose("bbiu")
        nesting = 0.8 if longest < 10 and not depth and self.chance(0.25) else 0.14
        for at in range(self.number(1 + (depth == 0), most)):
            text = f"<b>{self.title(1, 3)}{after_lead}</b> " * has_lead + self.text(
                1 + longest // 5, longest, end
            )
            text = f"<{stress}>{text}</{stress}>" if is_stressed else text
            text += f"<br>({self.text(2, 6, '')})" * self.chance(0.04)
            mark = f"<span class=mark>{counter(form, at + 1) if form else bullet[1]}</span>" * (not is_drawn)
            more = f"<p>{self.sentences(2)}</p>" * self.chance(0.06 * (self.genre != "slides"))
            more += self.items(depth + 1, 3)["html"] if depth < 2 and self.chance(nesting) else ""
            items.append(f"<li>{mark}{text[0].lower() + text[1:] if is_lower else text}{more}</li>")
        look = f"style='list-style:{bullet}'" if is_drawn else "class=unhung" * self.chance(0.12)
        return {"html": f"<ul {look}>{''.join(items)}</ul>", "opening": f"<ul {look}>", "items": items}

    def quote(self) -> Block:
        return {"html": f"<blockquote><p>{self.text(12, 25)} {self.sentences(3)}</p></blockquote>"}

    def pull_quote(self) -> Block:
        return {"html": f"<blockquote class=pull><p>“{self.text(7, 18)}”</p></blockquote>"}

    def code(self) -> Block:
        rows, depth = [], 0
        for _ in range(self.random.choice([1, 2, 3, 5, 8, 11])):
            fill = {"W": self.prose.word, "N": lambda: str(self.number(0, 99))}
            row = "".join(fill[c]() if c in fill else c for c in self.random.choice(CODE))
            rows.append("    " * depth + escape(row))
            depth = min(depth + 1, 3) if row.endswith((":", "{")) else max(depth - self.chance(0.3), 0)
        return {"html": "<p class=listing lang=x-Code>" + "\n".join(rows) + "</p>"}

    def caption(self, name: str) -> str:
        self.floats += 1
        label = f"{name} {self.floats}{self.random.choice(['.', ':', ' |', ''])}"
        label = self.random.choice([f"<b>{label}</b>", label]) * (self.genre != "magazine")
        text = (
            self.sentences(4) if self.genre == "journal" else self.text(3, 14, self.random.choice([".", ""]))
        )
        return f"<p class=caption lang=x-Caption>{label} {text}</p>"

    def figure(self) -> Block:
        shape = f"<svg aria-hidden=true width=85% height={self.number(60, 190)}>{DRAWING}</svg>"
        if self.chance(0.3):
            form = self.random.choice(["(a) ", ""])
            names = (counter(form, at) + self.title(1, 3) for at in (1, 2))
            panels = (f"<div>{shape}<p class=panel lang=x-Caption>{name}</p></div>" for name in names)
            shape = f"<div class=row>{''.join(panels)}</div>"
        caption = self.caption(self.random.choice(["Figure", "Fig."])) * self.chance(0.85)
        return {"html": f"<div class='figure {'wide' * self.chance(0.25)}'>{shape}{caption}</div>"}

    def table(self) -> Block:
        width = self.number(2, 4)
        rows = "".join(
            f"<tr><td>{self.prose.word()}" + f"<td>{self.number(1, 999)}" * width
            for _ in range(self.number(2, 4))
        )
        caption = self.caption("Table") * self.chance(0.7)
        return {"html": f"<div class=figure>{caption}<table role=table>{rows}</table></div>"}

    def small_section(self, level: int, is_titled: bool = True) -> str:
        body = self.random.choice(
            [f"<p class=flush>{self.sentences(2)}</p>"] * 3 + [self.items(1, 4)["html"], self.lines()["html"]]
        )
        return (
            f"<h{level}>{self.title(1, 3)}</h{level}>" * is_titled
            + body
            + f"<p class=flush>{self.text(2, 4, '')}</p>" * self.chance(0.3)
        )

    def box(self) -> Block:
        return {"html": f"<div class=box>{self.small_section(4, self.chance(0.7))}</div>"}

    def columns(self) -> Block:
        if self.style.columns > 1 or self.style.has_side_headings:
            return self.paragraph()
        level, is_titled, most = self.number(2, 4), self.chance(0.75), self.random.choice([1, 2, 2])
        count = self.random.choice([2, 2, 3])
        parts = (
            "".join(self.small_section(level, is_titled) for _ in range(self.number(1, most)))
            + (self.figure()["html"] if self.chance(0.2) else "")
            for _ in range(count)
        )
        html = f"<div class=row>{''.join(f'<div>{part}</div>' for part in parts)}</div>"
        if self.genre != "slides" and self.chance(
            0.5
        ):  # a section goes on in the same columns, under its heading
            halves = (f"<div><p class=flush>{self.text(15, 40)}</p></div>" for _ in range(count))
            html += f"<h{level}>{self.title(1, 2)}</h{level}><div class=row>{''.join(halves)}</div>"
        return {"html": html}

    def heading(self, level: int) -> Block:
        self.counts[level:] = [self.counts[level] + 1] + [0] * (3 - level)
        form = self.style.numbering[level]
        label = counter(form, self.counts[level])
        if form.count("1") > 1:
            label = ".".join(map(str, self.counts[: level + 1])) + "." * form.endswith(".")
        text = self.title(1, self.random.choice([3, 4, 7, 12, 22 if self.genre == "book" else 16]))
        text = self.random.choice(PARTS) if self.chance(0.08) else text + "?" * self.chance(0.06)
        text += ":" * self.chance(0.25 * (self.genre in ("minutes", "form")))
        self.outline.append((level + 1, f"{label} {text}"))
        is_hung = bool(label) and self.hangs_numbers
        inner = f"<span class=number>{label}</span>{text}" if is_hung else f"{label} {text}"
        return {
            "html": f"<h{level + 2} {'class=numbered' * is_hung}>{inner}</h{level + 2}>",
            "keep": True,
            "section": text * (level == 0),
        }

    def body(self, count: int) -> list[Block]:
        kinds = self.style.genre.blocks
        return [getattr(self, kind)() for kind in self.random.choices([*kinds], [*kinds.values()], k=count)]

    def sections(self, count: int) -> Iterator[Block]:
        level = -1
        for _ in range(count):
            level = self.number(0, min(level + 1, 3))
            heading, body = self.heading(level), self.body(self.number(1, 6 if self.style.columns > 1 else 3))
            if self.style.has_side_headings:
                text = "".join(block["html"] for block in body[:2])
                yield {
                    "html": f"<div class=row><div class=side>{heading['html']}</div><div>{text}</div></div>"
                }
                continue
            yield heading
            while level < 3 and self.chance(0.25):
                yield self.heading(level := level + 1)
            yield from body

    def references(self) -> Iterator[Block]:
        yield {"html": f"<h2>{self.random.choice(['References', 'Bibliography'])}</h2>", "keep": True}
        form, size = self.random.choice(["1.", "1.", "1", "[1]", "", ""]), self.random.choice(["small", ""])
        for at in range(first := self.random.choice([0, 0, 7]), first + self.number(6, 16)):
            names = ", ".join(self.prose.name() for _ in range(self.number(1, 4)))
            year, pages = self.number(1950, 2020), f"{self.number(1, 90)}:{self.number(1, 900)}"
            title, journal = self.title(4, 12), f"<i>{self.title(1, 4)}</i>"
            text = self.random.choice(
                [
                    f"{names} ({year}). {title}. {journal} {pages}.",
                    f"{names}. {title}. {journal} {year};{pages}.",
                ]
            )
            if form:
                item = f"<li lang=x-BibEntry><span class=mark>{counter(form, at + 1)}</span>{text}"
                yield {"html": f"<ol class='references {size}' style='margin:0'>{item}</ol>"}
            else:
                yield {"html": f"<p lang=x-BibEntry class='hanging {size}'>{text}</p>"}

    def endnotes(self) -> Iterator[Block]:
        yield {"html": f"<h2>{self.random.choice(['Notes', 'Endnotes'])}</h2>", "keep": True}
        for _ in range(self.number(5, 30)):
            self.notes += 1
            yield {"html": f"<div class=endnote>{self.note()}</div>"}

    def contents(self, outline: list[tuple[int, str]]) -> Iterator[Block]:
        name = self.random.choice(["Contents", "Table of Contents", self.title(1, 1)])
        yield {"html": f"<h1 class=chapter>{name}</h1>", "opens": self.genre == "book"}
        leader, page, deepest = self.random.choice(["." * 170, ". " * 100, "", ""]), 1, self.number(1, 4)
        stress, step = (
            self.random.choice(["font-weight:bold;margin-top:0.7em", "margin-top:0.7em", ""]),
            self.number(0, 2),
        )
        has_authors, author = self.genre == "book" and self.chance(0.25), "font-style:italic;margin:1em 0 0"
        for level, text in (entry for entry in outline[:34] if entry[0] <= deepest):
            page += self.number(0, 9)
            look = f"padding-left:{level * step}em;{stress * (level == outline[0][0])}"
            if has_authors:
                yield {"html": f"<h6 class=entry lang=x-TOCI style='{author}'>{self.prose.name()}</h6>"}
            entry = f"<span>{text}</span><span class=leader>{leader}</span><span>{page}</span>"
            yield {"html": f"<h6 class=entry lang=x-TOCI style='{look}'>{entry}</h6>"}

    def front(self) -> Iterator[Block]:
        if self.genre == "letter":
            yield from (
                self.lines(),
                self.lines(),
                {"html": f"<p class=flush>{self.prose.word().title()} {self.prose.name()},</p>"},
            )
            return
        yield {
            "html": f"<h1 class=title lang=x-Title>{self.title(2, 14 if self.genre == 'journal' else 7)}</h1>"
        }
        if self.genre in ("minutes", "form") or self.chance(0.2):
            for text in (
                f"{self.prose.coined().title()} {self.number(1, 28)}, {self.number(1990, 2024)}",
                self.title(2, 6),
            )[: self.number(1, 2)]:
                yield {"html": f"<p class=front style='margin-bottom:0.3em'>{text}</p>"}
        if self.genre == "magazine" or self.chance(0.1):
            yield {"html": f"<p class='front standfirst'>{self.text(14, 30)}</p>"}
        if self.genre in ("journal", "book") or self.chance(0.25):
            marks = "<sup>1,2</sup>" * (self.genre == "journal")
            names = ", ".join(self.prose.name() + marks for _ in range(self.number(1, 7 if marks else 2)))
            yield {"html": f"<p class='front author' lang=x-Author>{names}</p>"}
            for _ in range(self.number(1, 2) * self.chance(0.3)):
                yield {"html": f"<p class='front small'>{self.title(3, 9)}, {self.title(1, 2)}</p>"}
                yield {"html": f"<p class='front author' lang=x-Author>{self.prose.name()}</p>"}
        if self.genre == "journal":
            yield {"html": f"<p class='front small'><sup>1</sup>{self.title(5, 22)}, {self.title(1, 2)}</p>"}
            look = f"class='front {self.random.choice(['', 'standfirst'])}'"
            abstract = f"{self.sentences(3)} {self.sentences(5)}"
            yield {"html": f"<p {look} style='text-align:justify;font-size:1em'>{abstract}</p>"}

    def chapters(self) -> Iterator[Block]:
        form = self.random.choice(CHAPTERS)
        has_authors, has_endnotes = self.chance(0.4), not self.note_share and self.chance(0.5)
        for number in range(1, 5):
            self.counts, text = [0] * 4, self.title(1, 10)
            self.outline.append((0, f"{number} " * bool(form) + text))
            yield {
                "html": f"<h1 class=chapter>{form.replace('1', str(number))}{text}</h1>",
                "opens": True,
                "chapter": text,
            }
            if has_authors:
                yield {"html": f"<p class='front author' lang=x-Author>{self.prose.name()}</p>"}
            if has_authors and self.chance(0.4):
                yield {"html": f"<p style='font-style:italic'>{self.sentences(4)} {self.sentences(4)}</p>"}
            yield from self.body(self.number(0, 2))
            yield from self.sections(self.number(4, 9))
            yield from self.references() if has_authors and self.chance(0.4) else ()
            yield from self.endnotes() if has_endnotes else ()

    def blocks(self) -> list[Block]:
        front = list(self.front())
        if self.genre == "slides":
            slides = (
                [{"html": f"<h2>{self.title(1, 6)}</h2>", "opens": True}, *self.body(self.number(1, 3))]
                for _ in range(7)
            )
            return [
                {"html": "<div style='height:30%'></div>"},
                *front,
                *(block for slide in slides for block in slide),
            ]
        if self.genre == "letter":
            return [
                *front,
                *self.body(self.number(3, 6)),
                {"html": f"<p class=flush>{self.title(1, 2)},</p>"},
                self.lines(),
            ]
        if self.genre == "book":
            body = list(self.chapters())
            if self.chance(0.4):  # the imprint
                front += [self.lines() | {"opens": True}, self.fields(), self.short(), self.lines()]
        else:
            body = [
                *self.body(self.number(0, 2)),
                *self.sections(4 * self.style.genre.pages + 2 * self.style.columns),
            ]
            if self.genre == "journal":
                body = [*body[: self.number(8, 18)], *self.references()]
        has_contents = (
            self.chance({"book": 0.7, "report": 0.5, "manual": 0.4}.get(self.genre, 0)) and self.outline
        )
        return [*front, *(self.contents(self.outline) if has_contents else ()), *body]

    def furniture(self) -> dict[str, list[list[str]]]:
        """For even and for odd pages: what stands on the left, in the middle and on the right."""
        choose, name = self.random.choice, self.title(2, 6)
        number = choose(
            ["{page}"] * 4
            + ["Page {page}", "Page {page} of 12", "- {page} -", "{page} | Page"][
                : 4 * (not self.style.is_printed)
            ]
        )
        if self.genre == "book":
            even, odd = choose([(name, "{chapter}"), ("{chapter}", "{section}"), ("{chapter}", "{chapter}")])
            outer = {"head": [[even, "", ""], ["", "", odd]], "foot": [[number, "", ""], ["", "", number]]}
            return choose([
                {"head": [[number, even, ""], ["", odd, number]], "foot": [[], []]},
                outer, outer,
                {"head": [[], []], "foot": [["", number, ""]] * 2},
            ])  # fmt: skip
        other = f"{self.title(1, 3)} {self.number(1990, 2024)}"
        head = choose(
            [
                [],
                [],
                [name, "", ""],
                [name, "", other],
                ["", name, ""],
                ["", "", f"{name}<br>{other}"],
                ["{section}", "", name],
            ]
        )
        foot = choose(
            [
                [],
                ["", number, ""],
                ["", "", number],
                [other, "", number],
                [f"© {other}<br>{name}", "", number],
                [name, number, other],
            ]
        )
        head = [] if self.genre == "slides" else head
        return {"head": [head[:: -1 if self.style.is_printed else 1], head], "foot": [foot, foot]}
