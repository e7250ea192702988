import io

from shop.receipt import shelf_label, write_receipt


def test_receipt(cart):
    out = io.StringIO()
    write_receipt(cart, out)
    assert out.getvalue().splitlines() == [
        "For Ada",
        "3 x Green tea             €13.50",
        "1 x Mug                    €9.00",
        "Total                     €22.50",
    ]


def test_shelf_label(catalog):
    assert shelf_label(catalog, "mug").split() == ["Mug", "€9.00"]
