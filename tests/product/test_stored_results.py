from pathlib import Path

import pytest

from docgram.errors import DocgramError
from docgram.evaluation.stored import StoredResults


def test_results_are_found_by_folder_name_and_page(tmp_path):
    for name in ("a/1", "b/1", "1", "book_0002"):
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / f"{name}.xml").write_text(f'<docgram><page class="{name}"/></docgram>')
    stored = StoredResults(str(tmp_path))
    asked = [("truth/b/1.hocr", 1), ("1.xml", 1), ("book.pdf", 2)]
    assert [stored.page(Path(name), page).attributes["class"] for name, page in asked] == [
        "b/1",
        "1",
        "book_0002",
    ]
    for name, page, cause in [("book.pdf", 3, "no result for book"), ("a/1.xml", 2, "no page 2")]:
        with pytest.raises(DocgramError, match=cause):
            stored.page(Path(name), page)
