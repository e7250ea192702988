"""Ways to pay less."""

from decimal import Decimal

CENT = Decimal("0.01")


class Discount:
    def saving(self, cart):
        raise NotImplementedError


class PercentOff(Discount):
    def __init__(self, percent):
        self.percent = percent

    def saving(self, cart):
        return (cart.subtotal * self.percent / 100).quantize(CENT)


class ThreeForTwo(Discount):
    def __init__(self, product):
        self.product = product

    def saving(self, cart):
        return self.product.price * (cart.quantity_of(self.product) // 3)


def best_saving(discounts, cart):
    """Discounts do not add up: the customer gets the best one."""
    return max((discount.saving(cart) for discount in discounts), default=Decimal(0))
