def test_reads_every_row(catalog):
    assert len(catalog) == 3


def test_finds_by_sku(catalog):
    assert catalog.find("mug").name == "Mug"


def test_unknown_sku(catalog):
    assert catalog.find("kettle") is None


def test_searches_by_tag(catalog):
    assert [product.sku for product in catalog.search("drink")] == ["tea", "coffee"]
    assert len(list(catalog.search())) == 3
