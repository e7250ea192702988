"""A call-heavy program with no tests: it parses and evaluates pricing rules for many orders.

Some types appear rarely or late, as they do in real work: `warehouse.py ORDERS`.
"""

import random
import sys
from decimal import Decimal

RULES = [
    "price * count - discount",
    "( price + shipping ) * count",
    "price * ( count - 1 ) + price / 2",
    "price * count + shipping * weight - discount / 2",
]
PRECEDENCE = {"+": 1, "-": 1, "*": 2, "/": 2}


class Number:
    def __init__(self, value):
        self.value = value

    def evaluate(self, order):
        return self.value


class Field:
    def __init__(self, name):
        self.name = name

    def evaluate(self, order):
        return as_number(order.get(self.name))


class Operation:
    def __init__(self, symbol, left, right):
        self.symbol = symbol
        self.left = left
        self.right = right

    def evaluate(self, order):
        return apply(self.symbol, self.left.evaluate(order), self.right.evaluate(order))


def as_number(value):
    if value is None:
        return 0
    return float(value) if isinstance(value, (str, Decimal)) else value


def apply(symbol, left, right):
    if symbol == "+":
        return left + right
    if symbol == "-":
        return left - right
    return left * right if symbol == "*" else left / right


def tokens(rule):
    for word in rule.split():
        yield int(word) if word.isdigit() else word


def parse_operand(rest):
    token = rest.pop(0)
    if token == "(":
        inner = parse(rest, 1)
        rest.pop(0)
        return inner
    return Number(token) if isinstance(token, int) else Field(token)


def parse(rest, weakest):
    left = parse_operand(rest)
    while rest and PRECEDENCE.get(rest[0], 0) >= weakest:
        symbol = rest.pop(0)
        left = Operation(symbol, left, parse(rest, PRECEDENCE[symbol] + 1))
    return left


def make_order(dice, progress):
    order = {"price": dice.randint(1, 90), "count": dice.randint(1, 9), "weight": dice.random()}
    order["shipping"] = 5
    order["discount"] = None if dice.random() < 0.002 else dice.randint(0, 5)
    if progress > 0.7:
        order["price"] = Decimal(order["price"])
    return order


def find_coupon(total):
    return "BULK" if total > 800 else None


def settle(total, coupon):
    return round(total * 0.9 if coupon else total, 2)


def main(orders):
    dice = random.Random(1)
    takings = 0
    for index in range(orders):
        rule = parse(list(tokens(dice.choice(RULES))), 1)
        total = rule.evaluate(make_order(dice, index / orders))
        takings += settle(total, find_coupon(total))
    print(round(takings))


if __name__ == "__main__":
    main(int(sys.argv[1]))
