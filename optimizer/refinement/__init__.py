"""The second stage of `idoa+`. It works in single-precision lanes; `Run.offer` has the last word on every figure."""
