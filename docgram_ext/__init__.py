"""The compiled parts, in folders that mirror the package. Each has a `.pyi` with its interface."""
