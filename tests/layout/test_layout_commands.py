"""`train layout`, `eval`, `regions`, `boxes` and `info`, as a user runs them."""

import json
import shutil

import pytest

from docgram.read import read_document

FOUR_WORDS = """<docgram version="1"><page number="1" width="100" height="50"><tree><node label="Page">
<node label="Par" type="paragraph"><box id="1" box="0 0 60 10"/><box id="2" box="65 0 100 10"/></node>
<node label="Par" type="paragraph"><box id="3" box="0 20 30 30"/><box id="4" box="35 20 100 30"/></node>
</node></tree></page></docgram>"""


def scores(docgram, *arguments):
    return json.loads(docgram("eval", *arguments, "--json").stdout)


def test_training_reports_its_rounds_and_its_coverage(docgram, catalogue):
    log = (catalogue / "training.log").read_text()
    assert "round 12 of 12" in log and "covers 100.0% of the true regions" in log
    assert (
        "%typed Par estimate header heading lot note page-number"
        in docgram("info", catalogue / "m.model").stdout
    )


@pytest.mark.parametrize(
    "options",
    [
        ("--learner", "adaboost"),
        ("--learner", "perceptron", "--k-best", 3),
        ("-g", "layout-paper", "--rounds", 3),
    ],
    ids=["adaboost", "perceptron", "table-2"],
)
def test_the_learners_and_the_grammar_of_the_paper_learn(docgram, catalogue, tmp_path, options):
    pages = sorted((catalogue / "truth").iterdir())[:3]
    docgram("train", "layout", *pages, "-o", tmp_path / "m.model", *options)
    found = scores(docgram, catalogue / "held-out", "-m", tmp_path / "m.model")
    assert found["region_f1"] > 0.85 and found["lost_lines"] == 0
    assert found["production_weighted_f1"] > 0.85


def test_the_same_seed_gives_the_same_model_and_folds_are_held_out(docgram, catalogue, tmp_path):
    pages = sorted((catalogue / "truth").iterdir())[:2]
    for name in "ab":
        docgram("train", "layout", *pages, "-o", tmp_path / name, "--rounds", 1)
    assert (tmp_path / "a").read_bytes() == (tmp_path / "b").read_bytes()
    done = docgram("eval", *pages, "-m", tmp_path / "a", "--folds", 2, "--json")
    assert done.stderr.count("1 pages, ") == 2 and json.loads(done.stdout)["pages"] == 2


def test_eval_scores_productions_and_fails_under_a_floor(docgram, catalogue, tmp_path):
    truth, model = catalogue / "held-out", catalogue / "m.model"
    found = scores(docgram, truth, "-m", model)
    assert found["production_weighted_f1"] > 0.95
    assert "Par:lot -> ParList" in {row["production"] for row in found["tables"]["Productions"]}
    docgram("parse", truth, "-o", f"{tmp_path}/")
    assert (
        scores(docgram, truth, "--predicted", tmp_path)["type_f1"] == scores(docgram, truth)["type_f1"] < 0.5
    )
    assert "type_f1 is" in docgram("eval", truth, "--fail-under", "type_f1=0.9", status=1).stderr
    docgram("eval", truth, "--fail-under", "nonsense=1", status=2)


def test_boxes_turns_regions_and_an_order_into_a_full_tree(docgram, catalogue, tmp_path):
    docgram("boxes", catalogue / "held-out" / "page-7.xml", "-o", tmp_path)
    root = read_document(tmp_path / "page-7.xml").pages[0].trees[0].root
    assert [child.type or child.label for child in root.children] == ["header", "Sec", "page-number"]


def test_regions_counts_lists_and_checks_the_truth(docgram, tmp_path):
    (tmp_path / "words.xml").write_text(FOUR_WORDS)
    [page] = json.loads(
        docgram("regions", tmp_path / "words.xml", "--json", "--list", "--erosion", 0).stdout
    )["pages"]
    types = {entry["type"]: entry for entry in page["types"]}
    assert (page["power_set"], page["true"], types["sequence"]["regions"]) == ("15", 2, 10)
    assert sorted("".join(sorted(ids)) for ids in types["rectangle"]["listed"]) == [
        "1",
        "12",
        "1234",
        "2",
        "3",
        "34",
        "4",
    ]
    assert "2 of 2" in docgram("regions", tmp_path / "words.xml", "--regions", "convex").stdout


def test_the_least_sure_page_is_listed_first(docgram, catalogue, tmp_path):
    shutil.copytree(catalogue / "held-out", tmp_path / "in")
    (tmp_path / "in" / "strange.xml").write_text(FOUR_WORDS)
    arguments = "-m", catalogue / "m.model", "-o", f"{tmp_path}/out/", "--least-sure", tmp_path / "list.tsv"
    docgram("parse", tmp_path / "in", *arguments)
    rows = [row.split("\t") for row in (tmp_path / "list.tsv").read_text().splitlines()]
    assert len(rows) == 4 and rows[0][1].endswith("strange.xml") and rows == sorted(rows)


def test_a_grammar_that_derives_no_page_is_refused(docgram, catalogue, tmp_path):
    (tmp_path / "g.grammar").write_text("Page -> Par\nPar -> Line Line\n")
    page = catalogue / "held-out" / "page-7.xml"
    done = docgram("train", "layout", page, "-g", tmp_path / "g.grammar", "-o", tmp_path / "m", status=1)
    assert "cannot derive any page" in done.stderr
