"""The products on sale."""

import csv
from decimal import Decimal


class Product:
    def __init__(self, sku, name, price, tags=()):
        self.sku = sku
        self.name = name
        self.price = price
        self.tags = frozenset(tags)

    def __repr__(self):
        return f"Product({self.sku!r})"


class Catalog:
    def __init__(self, products):
        self._products = {product.sku: product for product in products}

    @classmethod
    def from_csv(cls, path):
        with path.open(newline="") as file:
            return cls([parse_row(row) for row in csv.DictReader(file)])

    def __len__(self):
        return len(self._products)

    def find(self, sku):
        if sku not in self._products:
            return None
        return self._products[sku]

    def search(self, tag=None):
        for product in self._products.values():
            if tag is None or tag in product.tags:
                yield product


def parse_row(row):
    return Product(row["sku"], row["name"], Decimal(row["price"]), row["tags"].split())
