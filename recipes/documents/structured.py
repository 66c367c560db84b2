"""Writes generated, tagged PDFs of eleven genres with Chromium and LibreOffice.

python recipes/documents/structured.py FOLDER COUNT
"""

import io
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

import pikepdf
from authoring import Author
from house_style import GENRES
from playwright.sync_api import sync_playwright

ROTATION = [*GENRES, "book", "minutes"]  # of an odd length, so that each last digit has each genre
PAGINATE = Path(__file__).with_name("paginate.js").read_text(encoding="utf-8")
WRITERS_SHARE = 12  # one document in so many
WRITERS_ROLES = {"/Preformatted Text": "/Code", "/H1": "/Title"}


def save_with_roles(data: bytes, path: Path, roles: dict[str, str]) -> None:
    """Neither program can be told a role, so it is smuggled through as a language or as a style."""
    with pikepdf.open(io.BytesIO(data)) as pdf:
        for element in pdf.objects:
            if isinstance(element, pikepdf.Dictionary) and "/S" in element and "/P" in element:
                if (language := str(element.get("/Lang", ""))).startswith("x-"):
                    element.S = pikepdf.Name("/" + language[2:])
                elif str(element.S) in roles:
                    element.S = pikepdf.Name(roles[str(element.S)])
        pdf.save(path, deterministic_id=True)


def for_writer(seed: int) -> str:
    """LibreOffice knows little CSS, but numbers the lists and places the footnotes itself."""
    writer = Author(seed, ("report", "minutes", "manual")[seed % 3])
    style, writer.note_share, writer.hangs_numbers = writer.style, 0, False
    parts, notes = [f"<h1>{writer.title(2, 7)}</h1>"], []
    for at in range(9):
        parts.append(writer.heading(writer.number(0, min(at, 1)))["html"])
        for kind in writer.random.choices(
            ["paragraph", "short", "lead_in", "items", "code", "note"], [4, 2, 1, 4, 1, 1], k=2
        ):
            html = getattr(writer, kind.replace("note", "paragraph"))()["html"]
            if kind == "items":
                html = re.sub("<span class=mark>.*?</span>", "", html)
                html = (
                    re.sub("<ul[^>]*>", lambda _: f"<ol type={writer.random.choice('11aiA')}>", html).replace(
                        "</ul", "</ol"
                    )
                    if writer.chance(0.4)
                    else html
                )
            elif kind == "code":
                html = re.sub("(?s)<p .*?>(.*)</p>", r"<pre>\1</pre>", html)
            elif kind == "note":
                name = f"sdfootnote{len(notes) + 1}"
                html = html.replace(
                    "</p>",
                    f'<a class="sdfootnoteanc" name="{name}anc" href="#{name}sym"><sup>1</sup></a></p>',
                )
                mark = f'<a class="sdfootnotesym" name="{name}sym" href="#{name}anc">1</a>'
                notes.append(f'<div id="{name}"><p class="sdfootnote">{mark}{writer.sentences(2)}</p></div>')
            parts.append(html)
    css = f"p,li{{font-family:'{style.font}';font-size:{style.size}pt}}"
    css += f"p{{margin-top:0;margin-bottom:{max(style.gap, 0.4) * style.size:.0f}pt}}"
    css += f"li p{{margin-bottom:{seed % 5}pt}}p.sdfootnote{{font-size:9pt}}"
    css += "".join(f"h{level}{{{own}}}" for level, own in enumerate(style.headings(), 2))
    footer = '<div title="footer"><p align=center><sdfield type=PAGE>1</sdfield></p></div>'
    return f"<!DOCTYPE html><meta charset=utf-8><style>{css}</style><body>{''.join([*parts, *notes])}{footer}"


def main() -> None:
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    folder, count = Path(sys.argv[1]), int(sys.argv[2])
    folder.mkdir(parents=True, exist_ok=True)
    with sync_playwright() as playwright:
        tab = playwright.chromium.launch(executable_path=shutil.which("chromium")).new_page()
        for seed in range(count):
            writer = Author(seed, genre := ROTATION[seed % len(ROTATION)])
            tab.set_content(f"<!DOCTYPE html><meta charset=utf-8><style>{writer.style.css()}</style><body>")
            plan = {
                "blocks": writer.blocks(),
                "furniture": writer.furniture(),
                "most": writer.style.genre.pages,
            }
            for block in plan["blocks"]:
                block["notes"] = {str(at): note for at, note in block.get("notes", {}).items()}
            tab.evaluate(
                PAGINATE,
                plan
                | {
                    "first": writer.number(1, 300)
                    if writer.style.is_printed
                    else writer.random.choice([1, 1, 3])
                },
            )
            data = tab.pdf(tagged=True, prefer_css_page_size=True, print_background=True)
            save_with_roles(data, folder / f"{genre}{seed:03}.pdf", {})
    with tempfile.TemporaryDirectory() as scratch:
        sources = [Path(scratch, f"writer{seed:03}.html") for seed in range(count // WRITERS_SHARE)]
        for seed, path in enumerate(sources):
            path.write_text(for_writer(1000 + seed), encoding="utf-8")
        export = 'pdf:writer_pdf_Export:{"UseTaggedPDF":{"type":"boolean","value":"true"}}'
        command = ["soffice", f"-env:UserInstallation=file://{scratch}/profile", "--headless"]
        command += ["--infilter=HTML (StarWriter)", "--convert-to", export, "--outdir", scratch]
        subprocess.run([*command, *sources], check=True, capture_output=True)
        for path in sources:
            save_with_roles(path.with_suffix(".pdf").read_bytes(), folder / f"{path.stem}.pdf", WRITERS_ROLES)


if __name__ == "__main__":
    main()
