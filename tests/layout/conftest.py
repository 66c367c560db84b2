import pytest

from docgram.model.page import Document
from docgram.write import write_document
from examples.collection import catalogue_page


@pytest.fixture(scope="package")
def catalogue(tmp_path_factory, docgram):
    """Generated pages with types that no shipped grammar names: truth/, held-out/, and m.model."""
    folder = tmp_path_factory.mktemp("catalogue")
    for number in range(1, 10):
        path = folder / ("truth" if number < 7 else "held-out") / f"page-{number}.xml"
        path.parent.mkdir(exist_ok=True)
        path.write_bytes(write_document(Document("scan.png", [catalogue_page(number)]), "page"))
    done = docgram("train", "layout", folder / "truth", "-o", folder / "m.model")
    (folder / "training.log").write_text(done.stderr)
    return folder
