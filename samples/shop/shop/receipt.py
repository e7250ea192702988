"""Carts as text."""

WIDTH = 32


def euros(amount):
    return f"€{amount:.2f}"


def format_line(label, amount, money=euros):
    price = money(amount)
    return label.ljust(WIDTH - len(price)) + price


def write_receipt(cart, out):
    if cart.customer is not None:
        out.write(f"For {cart.customer}\n")
    for product, quantity in cart.lines():
        line = format_line(f"{quantity} x {product.name}", product.price * quantity)
        out.write(line + "\n")
    out.write(format_line("Total", cart.total()) + "\n")


def shelf_label(catalog, sku):
    # A bug for the checker to find: an unknown SKU has no product.
    product = catalog.find(sku)
    return format_line(product.name, product.price)
