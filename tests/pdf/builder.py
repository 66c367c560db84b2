"""Writes small PDFs from content streams, with the standard fonts, so that tests need no TeX."""

import re

FONTS = {"R": "Times-Roman", "B": "Times-Bold", "I": "Times-Italic", "C": "Courier", "S": "Symbol"}
PROSE = (
    "the quick survey of many printed pages shows that plain words follow each other in steady lines "
    "and that every reader knows where one paragraph ends before another begins on the same sheet "
)


def text(x, y, words, font="R", size=10, mode=0):
    """`y` is the baseline, from the top of a page 792 points high."""
    escaped = words.replace("\\", "\\\\").replace("(", r"\(").replace(")", r"\)")
    return f"BT {mode} Tr /{font} {size} Tf {x} {792 - y} Td ({escaped}) Tj ET\n"


def paragraph(x, y, lines, start=0, length=80):
    rows = [(PROSE * 20)[start + at * length : start + (at + 1) * length].strip() for at in range(lines)]
    rows[0], rows[-1] = rows[0].capitalize(), rows[-1][: length // 2].strip() + "."
    return "".join(text(x + 15 * (at == 0), y + 12 * at, row) for at, row in enumerate(rows))


def stream(content, keys=""):
    return f"<<{keys}/Length {len(content)}>>\nstream\n{content}\nendstream"


def pdf(pages, bookmarks=(), page_keys="", catalog="", resources="", fonts="", extras=()):
    """`bookmarks` are titles, each with the place of its page. Refer to the `extras` as @0, @1 and so on."""
    fonts += "".join(f"/{key}<</Type/Font/Subtype/Type1/BaseFont/{name}>>" for key, name in FONTS.items())
    first_mark, count = 4 + 2 * len(pages), len(bookmarks)
    kids = " ".join(f"{4 + 2 * at} 0 R" for at in range(len(pages)))
    objects = [
        f"<</Type/Catalog/Pages 2 0 R/Outlines 3 0 R{catalog}>>",
        f"<</Type/Pages/Kids[{kids}]/Count {len(pages)}>>",
        f"<</First {first_mark} 0 R/Last {first_mark + count - 1} 0 R>>" if bookmarks else "<<>>",
    ]
    for content in pages:
        keys = f"/MediaBox[0 0 612 792]/Resources<</Font<<{fonts}>>{resources}>>{page_keys}"
        objects.append(f"<</Type/Page/Parent 2 0 R/Contents {len(objects) + 2} 0 R{keys}>>")
        objects.append(stream(content))
    for at, (title, page) in enumerate(bookmarks):
        following = f"/Next {first_mark + at + 1} 0 R" * (at + 1 < count)
        objects.append(f"<</Title({title})/Parent 3 0 R/Dest[{4 + 2 * page} 0 R/Fit]{following}>>")
    first_extra = len(objects) + 1
    objects = [
        re.sub(r"@(\d)", lambda at: f" {first_extra + int(at[1])} 0 R", o) for o in (*objects, *extras)
    ]
    body, offsets = "%PDF-1.4\n", []
    for number, content in enumerate(objects, 1):
        offsets.append(len(body))
        body += f"{number} 0 obj\n{content}\nendobj\n"
    table = "".join(f"{offset:010} 00000 n \n" for offset in offsets)
    trailer = f"trailer<</Size {len(objects) + 1}/Root 1 0 R>>\nstartxref\n{len(body)}\n%%EOF\n"
    return f"{body}xref\n0 {len(objects) + 1}\n0000000000 65535 f \n{table}{trailer}".encode("latin-1")


def report(pages, shift=0):
    """Pages with a running head, a page number and two numbered sections each; and their bookmarks."""
    names = [
        "Methods",
        "Early results",
        "Sources of error",
        "Further work",
        "Design",
        "Measurements",
        "Limits",
    ]
    contents, bookmarks = [], []
    for page in range(pages):
        content = text(72, 45, "Annual report of the survey", "I", 9)
        for half, top in enumerate((100, 400)):
            title = names[(2 * page + half + shift) % len(names)]
            bookmarks.append((title, page))
            content += text(72, top, f"{(2 * page + half) % 90 + 1} {title}", "B", 14)
            content += paragraph(72, top + 24, 9, 7 * page + shift) + paragraph(72, top + 132, 10, 31 + half)
        contents.append(content + text(300, 740, str(page + 1)))
    return contents, bookmarks
