"""Indexed links against lxml's XPath, evaluated once for each node; and the faults of template files."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from lxml import etree

from docgram.errors import DocgramError
from docgram.shipped import find_grammar
from docgram.tasks.labels.graph import Graph
from docgram.tasks.labels.links import link
from docgram.tasks.labels.templates import ATTRIBUTES, LINE, PAGE, parse_templates, read_templates

MORE = """
a: LINE, preceding::LINE[@font = current()/@font][2]
b: LINE, following-sibling::LINE[@row = current()/@left][last()]
c: LINE, preceding-sibling::LINE[last()]
d: LINE, ../following::PAGE[2]/LINE[1]
e: PAGE, following-sibling::PAGE[@parity = current()/@parity][1]/descendant::LINE, count
f: PAGE, //PAGE[@parity = current()/@parity]
g: LINE, following::LINE[3]/parent::PAGE/LINE[last()]
h: LINE, ../LINE[@font = current()/@font][@row = current()/@row]
"""
TEMPLATES = [*read_templates("document"), *parse_templates(MORE)]


def random_graph(seed):
    rng = np.random.default_rng(seed)
    counts, documents = rng.integers(0, 5, 6), np.sort(rng.integers(0, 2, 6))
    sizes = {LINE: counts.sum(), PAGE: 6}
    attributes = {k: {name: rng.integers(-1, 2, sizes[k]) for name in ATTRIBUTES[k]} for k in sizes}
    graph = Graph(list, attributes, np.arange(6, dtype=np.int32).repeat(counts), documents.astype(np.int32))
    roots, nodes = [etree.Element("DOCUMENT") for _ in range(2)], {LINE: [], PAGE: []}
    for kind, parents in (PAGE, [roots[at] for at in documents]), (LINE, None):
        for at, parent in enumerate(parents or [nodes[PAGE][page] for page in graph.page_of]):
            own = {name: str(values[at]) for name, values in attributes[kind].items() if values[at] >= 0}
            nodes[kind].append(etree.SubElement(parent, kind, own))
    return graph, nodes


@pytest.mark.parametrize("template", TEMPLATES, ids=lambda template: template.name)
def test_the_index_equals_xpath(template):
    for seed in range(12):
        graph, nodes = random_graph(seed)
        targets = nodes[template.target]
        probabilities = np.random.default_rng(seed).random((len(targets), 3), np.float32)
        features = link(graph, template).features(probabilities)
        for node, found in zip(nodes[template.source], features, strict=True):
            linked = node.xpath(template.path.replace("current()", "$start"), start=node)
            rows = probabilities[[targets.index(other) for other in linked if other is not node]]
            sums = rows.sum(axis=0)
            aggregates = {
                "mean": sums / max(len(rows), 1),
                "any": np.minimum(sums, 1),
                "count": np.log1p(sums),
            }
            assert found == pytest.approx([*aggregates[template.aggregate], np.log1p(len(rows))], abs=1e-5)


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("next LINE", "t.links:3:6: expected a colon"),
        ("a: WORD, ..", "t.links:3:4: expected a node type: LINE, PAGE"),
        ("a: LINE, following::LINE", "t.links:3:21: following:: needs a position"),
        ("a: LINE, //LINE[@colour = current()/@font]", "t.links:3:18: expected an attribute of a LINE"),
        ("a: LINE, ../LINE/..", "t.links:3:17: only the last step may reach several nodes"),
        ("a: LINE, .., median", "t.links:3:14: expected an aggregate"),
        ("first: PAGE, LINE", "t.links:3:1: there is a template 'first' already"),
    ],
)
def test_a_bad_template_names_its_line(line, message):
    with pytest.raises(DocgramError) as raised:
        parse_templates(f"first: LINE, ..\n# a comment\n{line}", "t.links")
    assert str(raised.value).startswith(message)


def test_templates_read_back_from_their_text():
    assert parse_templates("\n".join(map(str, TEMPLATES))) == TEMPLATES


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_file_saved_on_windows_reads_alike(tmp_path, encoding):
    text = find_grammar("document", ".links").read_text().replace("\n", "\r\n")
    (tmp_path / "saved.links").write_bytes(text.encode(encoding))
    assert read_templates(tmp_path / "saved.links") == read_templates("document")


@given(
    st.sampled_from(TEMPLATES),
    st.integers(0, 90),
    st.integers(0, 12),
    st.text("[]/@:,.=1 LINEPAG()", max_size=5),
)
def test_a_damaged_template_is_refused_or_works(template, start, length, inserted):
    text = str(template)
    try:
        templates = parse_templates(text[:start] + inserted + text[start + length :])
    except DocgramError as error:
        assert error.line == 1 and error.column
        return
    graph, _ = random_graph(start)
    for own in templates:
        assert len(link(graph, own).groups) == graph.size(own.source)
