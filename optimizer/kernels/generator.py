"""A random generator that kernels borrow.

Numba takes a reference to each plain Generator that it is passed. A kernel that counts no references never gives it
back, so every search would leak its generator.
"""

from typing import Any

import numpy as np
from numba import extending, types
from numba.core import cgutils
from numba.np.random.generator_core import NumPyRandomGeneratorTypeModel


class BorrowedGenerator(np.random.Generator):
    """Draws what a Generator draws. No kernel may return it, or keep it."""


class _BorrowedType(types.NumPyRandomGeneratorType):  # type: ignore[misc]
    def __init__(self) -> None:
        super().__init__("")
        # Numba interns a type by its name. Renamed later, it would never match a cached kernel at first sight.
        self.name = "BorrowedGenerator"


_TYPE = _BorrowedType()


def new_generator(seed: int) -> np.random.Generator:
    return BorrowedGenerator(np.random.PCG64(seed))


def _unbox(kind: Any, generator: Any, c: Any) -> Any:
    fields = cgutils.create_struct_proxy(kind)(c.context, c.builder)
    bits = c.pyapi.object_getattr_string(generator, "bit_generator")
    unboxed = c.unbox(types.NumPyRandomBitGeneratorType("bit_generator"), bits)
    c.pyapi.decref(bits)
    fields.bit_generator, fields.parent = unboxed.value, generator
    return extending.NativeValue(fields._getvalue(), is_error=unboxed.is_error)


extending.typeof_impl.register(BorrowedGenerator)(lambda *_: _TYPE)
extending.register_model(_BorrowedType)(NumPyRandomGeneratorTypeModel)
extending.unbox(_BorrowedType)(_unbox)
