import pytest
from lxml import etree


@pytest.fixture(scope="session")
def validate(shared):
    """Checks PAGE or ALTO against the published schema."""
    folder = shared / "data/schemas"

    class Local(etree.Resolver):
        def resolve(self, url, name, context):
            return self.resolve_filename(str(folder / "xlink.xsd"), context) if "xlink" in url else None

    parser = etree.XMLParser(no_network=True)
    parser.resolvers.add(Local())
    files = {"page": "pagecontent-2019-07-15.xsd", "alto": "alto-4-4.xsd"}
    schemas = {format: etree.XMLSchema(etree.parse(folder / file, parser)) for format, file in files.items()}

    def check(data, format):
        root = etree.fromstring(data)
        schemas[format].assertValid(root)
        known = set(root.xpath("//@id | //@ID"))
        references = root.xpath("//@regionRef | //@REF | //@IDNEXT | //@TAGREFS | //@STYLEREFS")
        assert {name for value in references for name in value.split()} <= known

    return check
