"""A small shop: products, carts, discounts and receipts."""
