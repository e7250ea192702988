from decimal import Decimal

import pytest

from shop.cart import Cart
from shop.discounts import PercentOff, ThreeForTwo


def test_empty_cart_is_free():
    assert Cart().total() == 0


def test_adds_up(cart):
    assert cart.total() == Decimal("22.50")


def test_refuses_a_negative_quantity(cart, catalog):
    with pytest.raises(ValueError):
        cart.add(catalog.find("tea"), -1)


def test_takes_the_best_discount(cart, catalog):
    three_for_two = ThreeForTwo(catalog.find("tea"))
    assert cart.total(PercentOff(10), three_for_two) == Decimal("18.00")
    assert cart.total(PercentOff(50), three_for_two) == Decimal("11.25")
