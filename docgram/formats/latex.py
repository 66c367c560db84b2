"""LaTeX."""

from docgram.page import Document


def write(document: Document) -> bytes:
    lines = [tree.root.attributes.get("latex", "") for page in document.pages for tree in page.trees]
    return "".join(line + "\n" for line in lines).encode()
