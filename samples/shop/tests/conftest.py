from pathlib import Path

import pytest

from shop.cart import Cart
from shop.catalog import Catalog


@pytest.fixture
def catalog():
    return Catalog.from_csv(Path(__file__).with_name("products.csv"))


@pytest.fixture
def cart(catalog):
    cart = Cart("Ada")
    cart.add(catalog.find("tea"), 3)
    cart.add(catalog.find("mug"))
    return cart
