"""What a customer is about to buy."""

from decimal import Decimal

from shop.discounts import best_saving


class Cart:
    def __init__(self, customer=None):
        self.customer = customer
        self._quantities = {}

    def add(self, product, quantity=1):
        if quantity < 1:
            raise ValueError(f"cannot add {quantity} of {product.name}")
        self._quantities[product] = self.quantity_of(product) + quantity

    def remove(self, product):
        del self._quantities[product]

    def quantity_of(self, product):
        return self._quantities.get(product, 0)

    def lines(self):
        return sorted(self._quantities.items(), key=lambda line: line[0].name)

    @property
    def subtotal(self):
        return sum((product.price * n for product, n in self.lines()), Decimal(0))

    def total(self, *discounts):
        return self.subtotal - best_saving(discounts, self)
