"""Price series, as the exchanges export them."""
